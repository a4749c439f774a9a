"""A review's input, and the declaration of a review type."""

from __future__ import annotations

import difflib
import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from exhibits.figures.findings import Finding, InputError
from exhibits.figures.selection import Selection
from exhibits.inputs.assumption_spec import NAME, YEAR_END_MONTH, Assumption
from exhibits.inputs.listing import Listing
from exhibits.inputs.optional_parts import OptionalPart, assumptions_without, check_declared, tables_without
from exhibits.inputs.schema import TableSpec
from exhibits.inputs.table import Table
from exhibits.inputs.worksheet import WORKSHEET_PREFIX, Worksheet, check_figure_count, check_worksheets
from exhibits.version import VERSION

if TYPE_CHECKING:
    from exhibits.inputs.calculation import Calculation


@dataclass(frozen=True)
class Review:
    """All that a calculation depends on. Use `dataclasses.replace` to vary one."""

    type: str
    title: str = ""
    state: str = ""
    filing: str = ""
    source: str = ""
    assumptions: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """By key, then by name."""
    selections: Sequence[Selection] = ()
    tables: Mapping[str, Table] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()
    """Warnings from loading it."""
    worksheets: Sequence[Worksheet] = ()
    """The values of each are in `tables`, as ``worksheet.<name>``."""

    def check_worksheets(self) -> None:
        """Raise `InputError` if the worksheets are beyond their limits, as far as that shows without calculating."""
        check_worksheets(self.worksheets)
        sizes = []
        for worksheet in self.worksheets:
            table = self.tables.get(worksheet.exhibit_name)
            sizes.append((worksheet, 0 if table is None else len(table.frame)))
        check_figure_count(sizes)

    def digest_without_selections(self) -> str:
        """Equal for two reviews that this release calculates alike, once they are given the same selections."""
        tables = [(name, table.digest, table.findings) for name, table in self.tables.items()]
        assumptions = [(key, dict(values)) for key, values in self.assumptions.items()]
        rest = replace(self, selections=(), tables={}, assumptions={})
        return hashlib.sha256(repr((VERSION, rest, assumptions, tables)).encode()).hexdigest()


@dataclass(frozen=True)
class ReviewType:
    """A kind of review: its tables, its assumptions, and the function that builds its exhibits."""

    name: str
    title: str
    description: str
    tables: tuple[TableSpec, ...]
    assumptions: tuple[Assumption, ...]
    calculate: Callable[[Calculation], None]
    keys: tuple[str, ...] = ()
    """Assumption keys, or parts of dotted ones, that need not be in the data."""
    parts: tuple[OptionalPart, ...] = ()
    listings: tuple[Listing, ...] = ()

    def __post_init__(self) -> None:
        # Any table may give its periods as bare years.
        if all(spec.name != YEAR_END_MONTH.name for spec in self.assumptions):
            object.__setattr__(self, "assumptions", (*self.assumptions, YEAR_END_MONTH))
        for part in self.parts:
            check_declared(part, self.tables, self.assumptions)

    def showing(self, parts: Iterable[str]) -> ReviewType:
        """This type as pages list it for a review with just these optional parts. Read and calculate with the whole."""
        shown = [self.part(name) for name in parts]
        hidden = [part for part in self.parts if part not in shown]
        if not hidden:
            return self
        tables, assumptions = tables_without(hidden, self.tables), assumptions_without(hidden, self.assumptions)
        return replace(self, tables=tables, assumptions=assumptions, parts=())

    def parts_given(self, assumptions: Mapping[str, Mapping[str, Any]], tables: Mapping[str, Table]) -> list[str]:
        """The names of the optional parts that a review with these inputs uses."""
        return [part.name for part in self.parts if part.is_given(self.tables, assumptions, tables)]

    def part(self, name: str) -> OptionalPart:
        for part in self.parts:
            if part.name == name:
                return part
        remedy = name_remedy(name, [part.name for part in self.parts])
        raise InputError(f"A review of type '{self.name}' has no optional part '{name}'.", remedy)

    def with_worksheets(self, worksheets: Sequence[Worksheet]) -> ReviewType:
        """This type as one review has it: with a table for each of that review's worksheets, and for no others."""
        own = tuple(spec for spec in self.tables if not spec.name.startswith(WORKSHEET_PREFIX))
        if not worksheets and len(own) == len(self.tables):
            return self
        return replace(self, tables=(*own, *(worksheet.table_spec() for worksheet in worksheets)))

    def table(self, name: str) -> TableSpec:
        for spec in self.tables:
            if spec.name == name:
                return spec
        remedy = name_remedy(name, [spec.name for spec in self.tables])
        raise InputError(f"A review of type '{self.name}' has no table '{name}'.", remedy, table=name)

    def assumption(self, name: str) -> Assumption:
        for spec in (*self.assumptions, NAME):
            if spec.name == name:
                return spec
        remedy = name_remedy(name, [spec.name for spec in self.assumptions])
        message = f"A review of type '{self.name}' has no assumption '{name}'."
        raise InputError(message, remedy, table="assumptions", column=name)

    def check_assumptions(self, assumptions: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
        """The values as the engine holds them, or `InputError` with all that are unknown or of the wrong kind."""
        checked: dict[str, dict[str, Any]] = {}
        problems: list[Finding] = []
        for key, values in assumptions.items():
            for name, value in values.items():
                try:
                    checked.setdefault(key, {})[name] = self.assumption(name).check(value, key)
                except InputError as error:
                    problems += error.findings
        if problems:
            raise InputError.of(problems)
        return checked


def name_remedy(wrong: str, known: Iterable[str]) -> str:
    """Advice on a name that is not among the known ones."""
    names = sorted(known)
    if near := difflib.get_close_matches(wrong, names, n=1):
        return f"Did you mean '{near[0]}'?"
    return f"Use one of: {', '.join(names[:40])}." if names else "Remove it."
