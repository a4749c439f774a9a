"""Which columns of different tables hold the same kind of code."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from exhibits.inputs.schema import Kind, TableSpec
from exhibits.intake.base.cells import Mask
from exhibits.intake.columns.codes import IDENTIFIERS

VARIABLE, LEVEL = "variable", "level"


@dataclass(frozen=True)
class CodeColumn:
    table: str
    column: str
    domain: str
    """What its codes name: a segment, a territory."""
    values: pd.Categorical
    rows: Mask | None = None
    """The rows that are of this domain, where the column has several: a level is of the variable beside it."""

    @property
    def codes(self) -> list[str]:
        values = self.values if self.rows is None else self.values[self.rows].remove_unused_categories()
        return list(values.categories.tolist())


def code_columns(spec: TableSpec, frame: pd.DataFrame) -> Iterator[CodeColumn]:
    for name, column in frame.items():
        field, values = spec.field(str(name)), column.array
        if not isinstance(values, pd.Categorical) or (field and (field.kind != Kind.CODE or field.choices)):
            continue
        if spec.records and name in IDENTIFIERS:
            continue
        if name == LEVEL and spec.field(VARIABLE):
            for variable in frame[VARIABLE].dropna().unique():
                yield CodeColumn(spec.name, LEVEL, variable, values, (frame[VARIABLE] == variable).to_numpy())
        else:
            yield CodeColumn(spec.name, str(name), (field.refers_to if field else "") or str(name), values)
