"""Codes and free text."""

import re
import unicodedata

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from exhibits.inputs.schema import Field, TableSpec
from exhibits.intake.base.cells import Cells, Fault, Parsed, is_ascii, mask, matches

IDENTIFIERS = ("claim", "occurrence", "policy")
"""In a record table these name single rows. They never reach an address, so they may hold any character."""
_MISSING = ("", "N/A", "n/a", "N/a", "#N/A", "NULL", "\\N")
_SORTED_UP_TO = 100_000  # beyond this, codes name single claims or policies, and their order is of no use


def squashed(text: str) -> str:
    """What is left of a name without its case, spacing and punctuation.

    >>> squashed(" Loss Costs"), squashed("loss_costs")
    ('losscosts', 'losscosts')
    """
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


def _cleaned(words: pa.Array) -> pa.Array:
    if not is_ascii(words):
        words = pc.replace_substring(pc.utf8_normalize(words, "NFC"), "\u00a0", " ")
    if mask(pc.starts_with(words, "'")).any():
        # Text that a spreadsheet would run as a formula is written to CSV behind an apostrophe.
        words = pc.replace_substring_regex(words, r"^'([-=+@\x{FF1D}\x{FF0B}\x{FF0D}\x{FF20}])", r"\1")
    return words


def read_text(cells: Cells) -> Parsed:
    words = _cleaned(cells.words)
    empty = cells.spread(mask(pc.equal(pc.binary_length(words), 0)), True)
    places = pa.array(np.zeros(cells.size, np.int32) if cells.which is None else cells.which, mask=empty)
    return Parsed(cells, pd.array(words.take(places), dtype="str"), empty, "Text")


def read_codes(cells: Cells, field: Field, spec: TableSpec) -> Parsed:
    words = _cleaned(cells.words)
    if mask(pc.starts_with(words, '="')).any():  # how exports keep Excel from dropping leading zeros
        words = pc.replace_substring_regex(words, '^="(.*)"$', r"\1")
    missing = mask(pc.is_in(words, pa.array([*_MISSING, *("-–—" if field.may_be_empty else "")], words.type)))
    encoded = (pc.if_else(missing, None, words) if missing.any() else words).dictionary_encode()
    if field.choices:
        choices = {squashed(choice): choice for choice in field.choices}
        spelled = [choices.get(squashed(code), code) for code in encoded.dictionary.to_pylist()]
        encoded = pa.array(spelled, words.type).take(encoded.indices).dictionary_encode()
    codes, places = encoded.dictionary, encoded.indices.fill_null(-1).to_numpy()
    if len(codes) <= _SORTED_UP_TO:
        order = pc.sort_indices(codes).to_numpy()
        codes, places = codes.take(order), np.append(np.argsort(order), -1)[places]
    by_row = cells.spread(places.astype(np.min_scalar_type(-len(codes) - 2)), -1)
    categories = pd.Index(codes, dtype="str")
    getattr(categories, "_cache", {})["is_unique"] = True  # spares pandas proving it of a million claim numbers
    values = pd.Categorical.from_codes(by_row, dtype=pd.CategoricalDtype(categories), validate=False)
    parsed = Parsed(cells, values, by_row < 0, "Codes, kept as text")
    if not (spec.records and (field.name in IDENTIFIERS or spec.field(field.name) is None)):
        parsed.faults += _faults(codes, by_row, field)
    return parsed


def _faults(codes: pa.Array, by_row: np.ndarray, field: Field) -> list[Fault]:
    if field.choices:
        wrong = ~mask(pc.is_in(codes, pa.array(field.choices, codes.type)))
        tests = [(wrong, "{cell} is not among the choices.", f"Use one of: {', '.join(field.choices)}.")]
    else:
        tests = [
            (matches(codes, r"^\*$"), "The code '*' would stand for every row.", "Give it another name."),
            (matches(codes, r"[\x00-\x1f]"), "The code {cell} has a line break or tab in it.", "Remove that."),
        ]
    return [Fault(np.append(bad, False)[by_row], message, remedy) for bad, message, remedy in tests if bad.any()]
