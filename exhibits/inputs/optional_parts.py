"""The optional parts of a review type: inputs that stay out of sight until a review needs them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from exhibits.figures.findings import Finding, InputError
from exhibits.inputs.assumption_spec import Assumption
from exhibits.inputs.schema import Field, TableSpec
from exhibits.inputs.table import Table


@dataclass(frozen=True)
class OptionalPart:
    """Tables, columns and assumptions that belong together, and that many reviews do without.

    The type declares them all as usual, and the part names them. Pages and input workbooks leave them out until the
    analyst adds the part or gives one of them. A part has no effect on what is read or calculated.
    """

    name: str
    title: str
    help: str
    tables: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    """Optional columns of other tables, each as ``<table>.<column>``."""
    assumptions: tuple[str, ...] = ()
    simpler: tuple[Assumption, ...] = ()
    """Assumptions that every review has, in the form that they take without the part, as with fewer choices."""

    def columns_of(self, table: str) -> list[str]:
        prefix = f"{table}."
        return [column.removeprefix(prefix) for column in self.columns if column.startswith(prefix)]

    def is_given(
        self, specs: Iterable[TableSpec], assumptions: Mapping[str, Mapping[str, Any]], tables: Mapping[str, Table]
    ) -> bool:
        """Whether a review with these inputs has any of the part's."""
        if any(name in tables for name in self.tables):
            return True
        if any(self._is_among(values) for values in assumptions.values()):
            return True
        for spec in specs:
            own = [field for field in spec.fields if field.name in self.columns_of(spec.name)]
            if spec.name in tables and any(_is_filled(tables[spec.name], field) for field in own):
                return True
        return False

    def is_named_by(self, finding: Finding) -> bool:
        """Whether a finding points to one of the part's inputs, as one that asks for it does."""
        if finding.table == "assumptions":
            return finding.column in self.assumptions
        return finding.table in self.tables or f"{finding.table}.{finding.column}" in self.columns

    def _is_among(self, values: Mapping[str, Any]) -> bool:
        if any(name in values for name in self.assumptions):
            return True
        for spec in self.simpler:
            try:
                if spec.name in values:
                    spec.check(values[spec.name])
            except InputError:
                return True
        return False


def _is_filled(table: Table, field: Field) -> bool:
    """Whether a column says more than it would if it were empty."""
    if field.name not in table.frame:
        return False
    return bool(set(table.frame[field.name].dropna().unique()) - {"", field.if_empty})


def tables_without(parts: Sequence[OptionalPart], tables: Iterable[TableSpec]) -> tuple[TableSpec, ...]:
    """The tables that are left, with the columns that are left, when some parts are taken away."""
    left = []
    for spec in tables:
        if any(spec.name in part.tables for part in parts):
            continue
        hidden = {column for part in parts for column in part.columns_of(spec.name)}
        fields = tuple(field for field in spec.fields if field.name not in hidden)
        key = tuple(column for column in spec.key if column not in hidden)
        left.append(replace(spec, fields=fields, key=key))
    return tuple(left)


def assumptions_without(parts: Sequence[OptionalPart], assumptions: Iterable[Assumption]) -> tuple[Assumption, ...]:
    hidden = {name for part in parts for name in part.assumptions}
    simpler = {spec.name: spec for part in parts for spec in part.simpler}
    return tuple(simpler.get(spec.name, spec) for spec in assumptions if spec.name not in hidden)


def check_declared(part: OptionalPart, tables: Iterable[TableSpec], assumptions: Iterable[Assumption]) -> None:
    """Raise `ValueError` for a part that names what its type lacks, or what no review can do without."""
    optional = {spec.name for spec in assumptions}
    for spec in tables:
        optional.update(f"{spec.name}.{field.name}" for field in spec.fields if field.optional)
        if not spec.required:
            optional.add(spec.name)
    named = {*part.tables, *part.columns, *part.assumptions, *(spec.name for spec in part.simpler)}
    if unknown := named - optional:
        raise ValueError(f"The part '{part.name}' names '{min(unknown)}', which is no optional input of its type.")
