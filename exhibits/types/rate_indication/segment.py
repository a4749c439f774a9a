"""One segment of an insurer's book, with its rows of the input tables."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow
from exhibits.types.rate_indication.assumptions import PURE_PREMIUM


@dataclass(frozen=True)
class Book:
    calc: Calculation
    key: str

    def rows(self, table: str) -> list[DataRow]:
        return [row for row in self.calc.rows(table) if row.text("segment") == self.key]

    @cached_property
    def experience(self) -> dict[dt.date, DataRow]:
        """Oldest first."""
        return {row.date(): row for row in sorted(self.rows("experience"), key=DataRow.date)}

    def is_dormant(self, period: dt.date) -> bool:
        """Whether the segment had no business in a period: its row has a zero, and no other amount."""
        row = self.experience[period]
        amounts = [row[column] for column in ("premium", "exposures", "losses") if row.has(column)]
        has_base = row.has("premium") or row.has("exposures")
        if not has_base or any(amount.value for amount in amounts):
            return False
        return self.calc.decide(fn.all_of(*(fn.equal(amount, 0) for amount in amounts)), "which years had no business")

    @property
    def by_pure_premium(self) -> bool:
        return bool(self.calc.assumptions.value("indication_method", self.key) == PURE_PREMIUM)

    @property
    def ratio_column(self) -> str:
        """The indication's own ratio, whose years can be excluded."""
        return "pure_premium" if self.by_pure_premium else "loss_ratio"

    def exhibit(self, method: str, title: str, step: Step, columns: list[Column], note: str, rows: str = "") -> Exhibit:
        """Start the exhibit ``<method>.<segment>``."""
        name, coverage = f"{method}.{self.key}", self.calc.name(self.key)
        return self.calc.exhibit(
            name, f"{coverage}, {title}", step, columns, coverage=coverage, note=note, row_heading=rows
        )
