"""One segment of an insurer's book, with its rows of the input tables."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.formula import Constant, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow
from exhibits.methods.support.dates import YEAR
from exhibits.methods.support.periods import Period, even_spacing
from exhibits.types.rate_indication.assumptions import POLICY_YEAR, PURE_PREMIUM
from exhibits.types.rate_indication.records.supplied import Records


@dataclass(frozen=True)
class Book:
    calc: Calculation
    key: str
    parent: "Book | None" = None
    """For a component: the segment whose periods, premium and exposures it uses."""
    records: Records | None = None

    def rows(self, table: str) -> list[DataRow]:
        return self.calc.rows_of(table, self.key)

    @cached_property
    def experience(self) -> dict[dt.date, DataRow]:
        """Oldest first."""
        rows = {row.date(): row for row in sorted(self.rows("experience"), key=DataRow.date)}
        if self.parent is None:
            return rows
        # A component needs no rows of its own, since a triangle may give its losses.
        return {end: rows.get(end) or row.emptied("period_end") for end, row in self.parent.experience.items()}

    @cached_property
    def periods(self) -> dict[dt.date, Period]:
        """Those of the experience, oldest first."""
        if self.parent is not None:
            return self.parent.periods
        periods = {}
        for end, row in self.experience.items():
            periods[end] = Period(end, row["months"] if row.has("months") else self.usual_months)
        return periods

    @cached_property
    def usual_months(self) -> Expr:
        """The length of a period that does not give its own."""
        if self.parent is not None:
            return self.parent.usual_months
        months = self.calc.assumptions.optional_number("period_months", self.key)
        if months is not None:
            return months
        return Constant(self.inferred_months) if self.inferred_months else YEAR

    @cached_property
    def inferred_months(self) -> int | None:
        """Without ``period_months``: the months between period ends that are evenly spaced, and closer than a year."""
        spacing = even_spacing(self.experience)
        if self.parent or spacing is None or spacing >= 12 or self.calc.assumptions.is_set("period_months", self.key):
            return None
        return spacing

    @property
    def period_heading(self) -> str:
        in_years = all(period.months.value == 12 for period in self.periods.values())
        return "Year ending" if in_years else "Period ending"

    @property
    def by_policy_year(self) -> bool:
        return bool(self.calc.assumptions.value("experience_basis", self.key) == POLICY_YEAR)

    @property
    def term(self) -> Expr:
        return self.calc.assumptions.number("policy_term_months", self.key)

    def annualized(self, amount: Expr) -> Expr:
        """An amount of the latest period, scaled to twelve months."""
        months = self.periods[max(self.periods)].months
        return amount if months is YEAR else amount * 12 / months

    def is_dormant(self, period: dt.date) -> bool:
        """Whether the segment had no business in a period: its row has a zero, and no other amount."""
        row = self.experience[period]
        amounts = [row[column] for column in ("premium", "exposures", "losses", "paid") if row.has(column)]
        could_be = self.parent.is_dormant(period) if self.parent else row.has("premium") or row.has("exposures")
        if not could_be or any(amount.value for amount in amounts):
            return False
        if not amounts:
            return True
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
        name, title = f"{method}.{self.key}", f"{self.calc.name(self.key)}, {title}"
        coverage = self.calc.coverage(self.key)
        return self.calc.exhibit(name, title, step, columns, coverage=coverage, note=note, row_heading=rows)
