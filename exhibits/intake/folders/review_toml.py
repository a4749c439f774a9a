"""``review.toml``: what a review is, its assumptions, selections and worksheets, and how its files are read."""

import re
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from exhibits.figures.findings import Finding, InputError
from exhibits.figures.selection import Selection
from exhibits.inputs.assumption_spec import ALL, YEAR_END_MONTH
from exhibits.inputs.review import Review, ReviewType, name_remedy
from exhibits.inputs.worksheet import MOST_WORKSHEETS, Worksheet, check_worksheets
from exhibits.intake.base import limits
from exhibits.intake.base.options import ReadOptions
from exhibits.intake.formats.decoding import TextFile

FILE_NAME = "review.toml"
TEXT_FIELDS = ("type", "title", "state", "filing", "source")
_FIELDS = (*TEXT_FIELDS, "assumptions", "selections", "worksheets", "reading")
FindType = Callable[[str], ReviewType]


@dataclass
class Settings:
    """A review without its tables. Its faults are gathered, to be listed with those of the tables."""

    kind: ReviewType
    review: Review
    reading: dict[str, ReadOptions] = field(default_factory=dict)
    faults: list[Finding] = field(default_factory=list)

    def add_answers(self, answers: Mapping[str, ReadOptions]) -> None:
        for table, options in answers.items():
            self.kind.table(table)
            for option, value in options.answers():
                self.reading[table] = self.reading.get(table, ReadOptions()).answer(option, value)

    def options(self, table: str) -> ReadOptions:
        return replace(self.reading.get(table, ReadOptions()), year_end_month=year_end_month(self.review.assumptions))


def year_end_month(assumptions: Mapping[str, Mapping[str, Any]]) -> int:
    """The month that the review's years end in, where a segment has none of its own."""
    month = assumptions.get(ALL, {}).get(YEAR_END_MONTH.name)
    return int(month) if month in range(1, 13) and month is not None else 12


def read_toml(path: Path) -> tuple[dict[str, Any], str]:
    """What the file says, and any doubt about its encoding."""
    limits.check_bytes(path.stat().st_size, limits.SETTINGS_BYTES, f"{FILE_NAME} is")
    file = TextFile(path)
    return _parsed(re.sub(r"\r\n?", "\n", b"".join(file.blocks()).decode())), file.doubt


def read_settings(path: Path, find_type: FindType) -> Settings:
    written, doubt = read_toml(path)
    settings = settings_from(written, find_type, FILE_NAME)
    if doubt:
        settings.faults.append(
            Finding(
                f"{FILE_NAME} {doubt}", "If that is garbled, save it as UTF-8.", "warning", code="doubtful-encoding"
            )
        )
    return settings


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        if "\u00a0" in text:  # as in lines copied from a web page
            return _parsed(text.replace("\u00a0", " "))
        place = re.search(r"line (\d+)", str(error))
        line = f" The line is: {text.split(chr(10))[int(place[1]) - 1].strip()[:100]}" if place else ""
        remedy = 'Put text in straight "quotes", and write numbers plainly (0.05, 11500) and dates as 2019-02-01.'
        raise InputError(f"{FILE_NAME} is not valid TOML: {error}.{line}", remedy) from None
    except (RecursionError, ValueError):
        raise InputError(f"{FILE_NAME} has a value that is too long or too deeply nested.", "Correct it.") from None


def settings_from(written: Mapping[str, Any], find_type: FindType, source: str) -> Settings:
    """Check the shape of what ``source`` holds. Raises `InputError` only if it names no review type."""
    faults = [
        Finding(f"{source} has a field '{name}', which is not known.", _field_remedy(name))
        for name in written
        if name not in _FIELDS
    ]
    texts = {name: written[name] for name in TEXT_FIELDS if isinstance(written.get(name), str)}
    for name in TEXT_FIELDS:
        if name in written and name not in texts:
            faults.append(Finding(f"'{name}' in {source} is {written[name]!r}, not text.", "Put it in quotes."))
    try:
        if "type" not in texts:
            raise InputError(f"{source} does not give the review's type.", 'Add it, such as type = "commercial-auto".')
        kind = find_type(texts["type"].strip().lower())
    except InputError as error:
        raise InputError.of([*faults, *error.findings]) from None
    review = Review(
        **{**texts, "type": kind.name},
        assumptions=_assumptions(written.get("assumptions", {}), faults),
        selections=_selections(written.get("selections", []), faults),
        worksheets=_worksheets(written.get("worksheets", []), faults),
    )
    kind = kind.with_worksheets(review.worksheets)
    return Settings(kind, review, _reading(written.get("reading", {}), kind, faults), faults)


def _field_remedy(name: str) -> str:
    return f"{name_remedy(name.lower(), _FIELDS)} An assumption belongs under [assumptions.all]."


def _assumptions(written: object, faults: list[Finding]) -> dict[str, dict[str, Any]]:
    def fault(message: str, remedy: str) -> None:
        faults.append(Finding(message, remedy, table="assumptions"))

    if not isinstance(written, dict):
        fault("The assumptions are not in sections.", "Head each with its key, as in [assumptions.all].")
        return {}
    assumptions: dict[str, dict[str, Any]] = {}
    for key, values in written.items():
        if not isinstance(values, dict):
            fault(f"The assumption '{key}' has no key.", "Move it under [assumptions.all], or a segment's section.")
        elif key.strip() in ("", "*"):
            fault(f"'{key}' cannot be the key of assumptions.", "Use 'all', or a name that the data has.")
        else:
            for name in (name for name, value in values.items() if isinstance(value, dict)):
                fault(f"'{name}' under '{key}' is a section.", f'Quote a key with a dot: [assumptions."{key}.{name}"].')
            assumptions[key] = values
    return assumptions


def _selections(written: object, faults: list[Finding]) -> tuple[Selection, ...]:
    if not isinstance(written, list):
        faults.append(Finding("The selections are not a list.", "Head each with [[selections]], in double brackets."))
        return ()
    selections = []
    for position, fields in enumerate(written):
        try:
            if not isinstance(fields, dict):
                raise InputError(f"The selection is {fields!r}.", "Give it the fields figure, kind and reason.")
            selections.append(Selection.from_fields(fields))
        except InputError as error:
            faults += [replace(finding, selection=position) for finding in error.findings]
    return tuple(selections)


def _worksheets(written: object, faults: list[Finding]) -> tuple[Worksheet, ...]:
    if not isinstance(written, list):
        faults.append(Finding("The worksheets are not a list.", "Head each with [[worksheets]], in double brackets."))
        return ()
    worksheets = []
    for fields in written:
        try:
            worksheets.append(Worksheet.from_fields(fields))
        except InputError as error:
            faults += error.findings
    try:
        check_worksheets(worksheets)
    except InputError as error:
        faults += error.findings
    return tuple(worksheets[:MOST_WORKSHEETS])


def _reading(written: object, kind: ReviewType, faults: list[Finding]) -> dict[str, ReadOptions]:
    if not isinstance(written, dict):
        faults.append(Finding("The reading options are not in sections.", "Head each with [reading.<table>]."))
        return {}
    options = {}
    for table, answers in written.items():
        try:
            options[kind.table(table).name] = ReadOptions.from_json(answers)
        except InputError as error:
            faults += [replace(finding, table=table) for finding in error.findings]
    return options
