"""Numbers as people write them: $1,234, (500), 6.8%, 1.234,5, N/A and the lone dash."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from exhibits.inputs.schema import Field, Kind
from exhibits.intake.base.cells import Cells, Floats, Mask, Parsed, distinct, is_ascii, mask, matches, trimmed
from exhibits.intake.base.read_log import Reading, quoted

POINT, COMMA = "point", "comma"
_MISSING = r"(?i)^(|#?n/a|n\.?a\.?|nan|null|none|\\N|\.)$"
_PARTS = r"^(?P<before>[^\d.,]*)(?P<digits>[\d.,](?:[\d.,' ]*[\d.])?)(?P<power>(?:[eE][-+]?\d{1,3})?)(?P<after>\D*)$"
_GROUPED = r"^(?:(?:\d+|[1-9]\d{0,2}(?:G\d{3})+|[1-9]\d{0,2}(?:[ ']\d{3})+)(?:D\d*)?|D\d+)$"
_VALID = {
    POINT: _GROUPED.replace("G", ",").replace("D", r"\."),
    COMMA: _GROUPED.replace("G", r"\.").replace("D", ","),
}
_TWO_WAYS = r"^[-+]?[1-9]\d{0,2}\.\d{3}$"
_CURRENCY = re.compile(r"US\$|USD|[$€£]")
_SIGNS = {"#": 1.0, "+#": 1.0, "-#": -1.0, "#-": -1.0, "(#)": -1.0}
_DASH = {"zero": "a dash is zero", "missing": "a dash is a gap"}
_MARKS = {POINT: "1,234.5 (a decimal point)", COMMA: "1.234,5 (a decimal comma)"}
_WHICH_MARK = "Does the file write a decimal point or a decimal comma?"
_FLAGS = {1.0: r"(?i)^(true|yes|y)$", 0.0: r"(?i)^(false|no|n)$"}


def settled(texts: pa.Array, reading: Reading) -> pa.Array:
    """Texts as floats if all are plain numbers that can mean one thing only; otherwise as they are."""
    if reading.options.decimal == COMMA:
        return texts
    try:
        numbers = pc.if_else(pc.equal(pc.binary_length(texts), 0), None, texts).cast(pa.float64())
    except pa.ArrowInvalid:
        return texts
    if reading.delimiter != "," and (dotted := mask(pc.match_substring(texts, "."))).any():
        two_ways = int(matches(texts, _TWO_WAYS).sum())
        points = int(dotted.sum()) - two_ways
        if two_ways and points < 2:
            return texts
        reading.marks[POINT] += points
    return numbers


def shifted(values: Floats, power: int) -> Floats:
    """Times a power of ten, to 15 digits, so that 6.8% is the very number that 0.068 is.

    >>> shifted(np.array([6.8, 1.1, 0.0]), -2).tolist()
    [0.068, 0.011, 0.0]
    """
    with np.errstate(all="ignore"):
        product = values * 10.0**power
        places = 14 - np.floor(np.log10(np.abs(product)))
        rounded = np.round(product * 10.0**places) / 10.0**places
    return np.where((places >= 0) & (places <= 22), rounded, product)


@dataclass
class Spelling:
    """A column's texts taken apart. Each array has an entry for each text."""

    words: pa.Array
    digits: pa.Array
    power: pa.Array
    sign: Floats
    percent: Mask
    valid: dict[str, Mask]
    """By decimal mark, whether the text is a number."""
    two_ways: Mask

    @classmethod
    def of(cls, words: pa.Array, field: Field) -> "Spelling":
        if not is_ascii(words):
            words = pc.replace_substring_regex(pc.utf8_normalize(words, "NFKC"), "[−–—\u2010\u2011]", "-")
            words = trimmed(pc.replace_substring(words, "’", "'"))
        if field.name.endswith("year"):
            words = pc.replace_substring_regex(words, r"(?i)^[acfp]y ?(\d{4})$", r"\1")
        before, digits, power, after = (part.fill_null("") for part in pc.extract_regex(words, _PARTS).flatten())
        frames, places = distinct(pc.binary_join_element_wise(before, after, pa.scalar("#", words.type)))
        sign = np.array([_sign(frame) for frame in frames], float)[places]
        percent = np.array(["%" in frame for frame in frames], bool)[places]
        valid = {mark: matches(digits, pattern) & ~np.isnan(sign) for mark, pattern in _VALID.items()}
        two_ways = valid[POINT] & valid[COMMA] & matches(digits, "[.,]")
        # Dollars are written the American way, and a whole number has no decimals.
        american = np.array(["$" in frame.partition("#")[0] for frame in frames], bool)[places]
        if field.kind == Kind.WHOLE:
            american |= matches(digits, ",") & ~matches(digits, ",000$")
        valid[COMMA] &= ~(two_ways & american & matches(digits, ","))
        return cls(words, digits, power, sign, percent, valid, two_ways & valid[COMMA])

    def proofs(self) -> dict[str, int]:
        """For each decimal mark, how many texts can be read with no other."""
        point, comma = self.valid[POINT], self.valid[COMMA]
        return {POINT: int((point & ~comma).sum()), COMMA: int((comma & ~point).sum())}

    def values(self, mark: str) -> Floats:
        digits = pc.replace_substring_regex(self.digits, "[, ']" if mark == POINT else "[. ']", "")
        digits = pc.replace_substring(digits, ",", ".") if mark == COMMA else digits
        plain = pc.binary_join_element_wise(digits, self.power, pa.scalar("", digits.type))
        numbers = pc.if_else(self.valid[mark], plain, None).cast(pa.float64()).to_numpy(zero_copy_only=False)
        signed: Floats = numbers * self.sign + 0.0
        signed[self.percent] = shifted(signed[self.percent], -2)
        return signed


def _sign(frame: str) -> float:
    """The sign that the marks around the digits give, which ``#`` stands for; NaN if they are not a number's."""
    bare = _CURRENCY.sub("", frame, count=1).replace(" ", "")
    return _SIGNS.get(re.sub(r"#(\)?)%", r"#\1", bare, count=1), np.nan)


def plain_number(text: str) -> float | None:
    """One number, written the American way."""
    spelling = Spelling.of(trimmed(pa.array([text], pa.large_string())), Field("", Kind.NUMBER, ""))
    return float(spelling.values(POINT)[0]) if spelling.valid[POINT][0] else None


def read_numbers(
    cells: Cells, spelling: Spelling | None, field: Field, name: str, rows: Any, reading: Reading
) -> Parsed:
    """``rows`` has the file's number for each row, and ``name`` is what findings call the column."""
    if spelling is None:
        values = np.full(cells.size, np.nan) if cells.numbers is None else cells.numbers
        return Parsed(cells, values, np.isnan(values), "Numbers")

    def first(by_word: Mask) -> tuple[str, dict[str, Any]]:
        position = int(cells.rows_with(by_word).argmax())
        return quoted(cells.text(position)), {"row": int(rows[position]), "column": name}

    mark = _decimal_mark(
        spelling, reading, *first(spelling.two_ways | (spelling.valid[COMMA] & ~spelling.valid[POINT]))
    )
    by_word = spelling.values(mark or POINT)
    waiting = spelling.two_ways & (not mark)
    by_word[waiting] = np.nan
    missing = matches(spelling.words, _MISSING)
    by_word[matches(spelling.words, r"^([$€£] *-+|-+ *[$€£])$")] = 0
    if field.kind == Kind.WHOLE and field.bounds.at_most == 1:
        for flag, pattern in _FLAGS.items():
            by_word[matches(spelling.words, pattern)] = flag
    how = [
        "Numbers",
        *(["decimal commas"] if mark == COMMA else []),
        *(["6.8% as 0.068"] * spelling.percent.any().item()),
    ]
    if (dashes := matches(spelling.words, "^-{1,3}$")).any():
        answer = reading.options.dash
        by_word[dashes] = 0 if answer == "zero" else np.nan
        missing |= dashes & (answer == "missing")
        waiting |= dashes
        how += [_DASH[answer]] if answer else []
    values = cells.spread(by_word, np.nan)
    empty = cells.spread(missing, True)
    if cells.numbers is not None:
        stored = ~np.isnan(cells.numbers)
        values[stored], empty[stored] = cells.numbers[stored], False
    parsed = Parsed(cells, values, empty, "; ".join(how))
    parsed.dashes = cells.rows_with(dashes) if dashes.any() else None
    unread = np.isnan(by_word) & ~missing & ~waiting
    other = unread & (spelling.valid[POINT] | spelling.valid[COMMA])
    message = f"{{cell}} is not a number in a column that has a decimal {mark or POINT}."
    parsed.refuse(other, message, "Write all the numbers of the column the same way.")
    parsed.refuse(unread & ~other, "{cell} is not a number.", "Write a number, with no words or units beside it.")
    return parsed


def ask_about_dashes(parsed: Parsed, name: str, rows: Any, keep: Mask, reading: Reading) -> None:
    """Only of the rows that are data: a dash in a totals row changes no figure."""
    if parsed.dashes is not None and (found := parsed.dashes & keep).any():
        text = "A cell has only a dash, which Excel's accounting format prints for zero and others use for a gap."
        reading.ask("dash", f"{text} Which is it here?", _DASH, row=int(rows[int(found.argmax())]), column=name)


def _decimal_mark(spelling: Spelling, reading: Reading, cell: str, where: dict[str, Any]) -> str:
    """The column's own cells decide, then the rest of the file, then custom or the analyst. Empty if undecided."""
    own = spelling.proofs()
    has_proof = any(own.values())
    if not has_proof and not spelling.two_ways.any():
        reading.used.add("decimal")
        return reading.options.decimal or POINT  # either mark gives the same numbers
    if reading.options.decimal:
        return reading.ask("decimal", _WHICH_MARK, dict(_MARKS))
    if all(own.values()):
        # The column mixes the two. The commoner wins, and the other cells are refused.
        return POINT if own[POINT] >= own[COMMA] else COMMA

    proofs = own if has_proof else reading.marks
    proven = [mark for mark, count in proofs.items() if count]
    if len(proven) == 1:
        mark, sure = _weigh_proof(proven[0], own, spelling, reading)
    elif proven:
        mark, sure = "", False  # the file's other columns disagree
    else:
        mark, sure = _mark_by_custom(spelling, reading)
    if sure:
        return mark
    text = f"{cell} can be read in two ways. {_WHICH_MARK}"
    return reading.ask("decimal", text, dict(_MARKS), assumed=mark, **where)


def _weigh_proof(mark: str, own: dict[str, int], spelling: Spelling, reading: Reading) -> tuple[str, bool]:
    """The mark to assume, if any, when cells prove just this one; and whether it is sure enough not to ask."""
    customary = COMMA if reading.delimiter == ";" else POINT
    if mark == customary:
        return mark, True
    proven_twice = reading.marks[mark] >= 2
    if mark == COMMA and (reading.delimiter == "," or not proven_twice):
        # As likely a slip in a thousands separator as a decimal comma.
        if proven_twice and own[COMMA] > 0:
            return COMMA, False
        return "", False
    if proven_twice or not spelling.two_ways.any():
        return mark, True
    return "", False


def _mark_by_custom(spelling: Spelling, reading: Reading) -> tuple[str, bool]:
    """The mark to assume, if any, when no cell proves one; and whether it is sure enough not to ask."""
    if reading.delimiter == ";":
        return "", False  # semicolons usually go with decimal commas, but not always
    # Commas between cells go with decimal points. Yet a column of nothing but 1,234 and the like may hold factors.
    sure = reading.delimiter == "," and not matches(spelling.words, r"^(\d,\d{3}|)$").all()
    return POINT, sure
