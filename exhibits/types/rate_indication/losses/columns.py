"""The columns of ``losses.<segment>``, and the means to fill one for all periods."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.formats import AMOUNT, CENTS, decimals
from exhibits.figures.formula import BLANK, Expr
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.trends import PERIOD_COLUMNS

_UNREPORTED = "× (1 − 1 / {development_factor})"
_UNPAID = "× (1 − 1 / {paid_development_factor})"
_CASE_FACTOR = f"{_UNPAID} / (1 / {{development_factor}} − 1 / {{paid_development_factor}})"
_COUNT = decimals(1)

REPORTED = Column("reported", "Reported losses", AMOUNT)
CAPPED = Column("capped", "Capped losses", AMOUNT, "{reported} − large-loss excess")
FACTOR = Column("development_factor", "Development factor")
CHAIN_LADDER = Column("chain_ladder", "Chain ladder", AMOUNT, "{capped} × {development_factor}")
CAPE_COD = Column("cape_cod", "Cape Cod", AMOUNT, f"{{capped}} + implied {_UNREPORTED}")
_BASIC = (
    REPORTED,
    CAPPED,
    FACTOR,
    CHAIN_LADDER,
    Column("bornhuetter_ferguson", "Bornhuetter-Ferguson", AMOUNT, f"{{capped}} + expected {_UNREPORTED}"),
    CAPE_COD,
)
_WIDE = (
    REPORTED,
    CAPPED,
    Column("paid", "Paid losses", AMOUNT),
    FACTOR,
    Column("paid_development_factor", "Paid development factor"),
    Column("adjusted_development_factor", "Adjusted development factor"),
    Column("claims", "Reported claims", AMOUNT),
    Column("claims_development_factor", "Claims development factor"),
    Column("ultimate_claims", "Ultimate claims", _COUNT, "{claims} × {claims_development_factor}"),
    Column("severity_development_factor", "Severity development factor"),
    Column("ultimate_severity", "Ultimate severity", CENTS, "{capped} / {claims} × {severity_development_factor}"),
    Column("expected", "Expected losses", AMOUNT, "Earned premium × the expected loss ratio, or else the a priori's"),
    CHAIN_LADDER,
    Column("bornhuetter_ferguson", "Bornhuetter-Ferguson", AMOUNT, f"{{capped}} + {{expected}} {_UNREPORTED}"),
    Column("benktander", "Benktander", AMOUNT, f"{{capped}} + {{bornhuetter_ferguson}} {_UNREPORTED}"),
    CAPE_COD,
    Column("paid_chain_ladder", "Paid chain ladder", AMOUNT, "{paid} × {paid_development_factor}"),
    Column("paid_bornhuetter_ferguson", "Paid Bornhuetter-Ferguson", AMOUNT, f"{{paid}} + {{expected}} {_UNPAID}"),
    Column("paid_benktander", "Paid Benktander", AMOUNT, f"{{paid}} + {{paid_bornhuetter_ferguson}} {_UNPAID}"),
    Column("paid_cape_cod", "Paid Cape Cod", AMOUNT, f"{{paid}} + implied {_UNPAID}"),
    Column("case", "Case outstanding", AMOUNT, f"{{paid}} + ({{capped}} − {{paid}}) {_CASE_FACTOR}"),
    Column("frequency_severity", "Frequency-severity", AMOUNT, "{ultimate_severity} × {ultimate_claims}"),
    Column("berquist_sherman", "Berquist-Sherman", AMOUNT, "{capped} × {adjusted_development_factor}"),
)
_BASIC_NOTE = (
    "Three estimates of each year's final losses. Bornhuetter-Ferguson takes the losses still to come from an "
    "expected loss ratio, and Cape Cod from the ratio that all the years imply together."
)
_WIDE_NOTE = (
    "Each year's final losses, by every method that the data allow. Bornhuetter-Ferguson takes the losses still to "
    "come from the expected losses, Benktander from that estimate, and Cape Cod from the ratio that the review years "
    "imply together. The totals are those of the review years."
)


def start_losses(book: Book, *, wide: bool, level: Column | None) -> Exhibit:
    """``level`` is the column of the level factor, for a segment that has one."""
    adjusted = "{ultimate} × {trend_factor}" + (" × {level_factor}" if level else "")
    columns = [
        *(_WIDE if wide else _BASIC),
        Column("ultimate", "Ultimate losses", AMOUNT, "By the year's method"),
        *PERIOD_COLUMNS,
        Column("trend_factor", "Loss trend factor"),
        *([level] if level else []),
        Column("trended", "Trended losses", AMOUNT, adjusted),
        Column("cape_cod_ratio", "Cape Cod ratio", formula="Trended losses / the base used up so far"),
    ]
    if wide:
        formula = "Trended paid losses / the base used up so far"
        columns.append(Column("paid_cape_cod_ratio", "Paid Cape Cod ratio", formula=formula))
    note = _WIDE_NOTE if wide else _BASIC_NOTE
    return book.exhibit("losses", "ultimate and trended losses", Step.ADJUSTMENTS, columns, note, book.period_heading)


@dataclass(frozen=True)
class Estimates:
    """``losses.<segment>`` while its ultimates are worked out."""

    book: Book
    exhibit: Exhibit
    lines: Mapping[dt.date, Line]
    """The periods that get ultimates: the review years and, in a wide exhibit, all others with losses."""
    wide: bool
    """Whether the exhibit has all the methods, and not just the three basic ones."""
    chosen: Collection[str]
    """The columns of the methods that any period uses."""

    def get(self, end: dt.date, column: str) -> Expr:
        """A figure, or a blank if its column or its period was left out."""
        figure = self.exhibit[end.isoformat()].get(column)
        return BLANK if figure is None else figure

    def fill(self, column: str, formula_for: Callable[[dt.date], Expr]) -> None:
        """Name a column's figure in each period. A wide exhibit leaves out a column that would be empty."""
        if column not in self.exhibit.columns:
            return
        formulas = {end: formula_for(end) for end in self.lines}
        is_empty = self.wide and all(formula.blank for formula in formulas.values())
        if is_empty and not self._is_awaited(column):
            return
        for end, formula in formulas.items():
            self.lines[end].put(column, formula)

    def _is_awaited(self, column: str) -> bool:
        """Whether blanks are of use, because the analyst has selected values for them or will be asked to."""
        selections_on = self.book.calc.selections_on
        if column in self.chosen:
            return True
        return any(selections_on(self.exhibit.name, line.key, column) for line in self.lines.values())
