"""What a review type is written with. Every name in ``__all__`` is public, and keeps working in later releases."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure, kept
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, CHANGE, PERCENT, RATIO, decimals
from exhibits.figures.formula import BLANK, Expr, Solved
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import ReviewType
from exhibits.inputs.rows import DataRow, grouped
from exhibits.inputs.schema import (
    A_CHANGE,
    NOT_NEGATIVE,
    POSITIVE,
    SHARE,
    Bounds,
    Field,
    Kind,
    TableSpec,
    code,
    number,
    period_end,
    whole,
)
from exhibits.methods.development.development import ASSUMPTIONS as DEVELOPMENT_ASSUMPTIONS
from exhibits.methods.development.development import TABLES as DEVELOPMENT_TABLES
from exhibits.methods.development.development import develop
from exhibits.methods.indication.summary import ROUND_SUBTOTALS, SummaryLine, summarize
from exhibits.methods.trend.trend import ASSUMPTIONS as TREND_ASSUMPTIONS
from exhibits.methods.trend.trend import TREND_POINTS, fit_trends

__all__ = [
    "AMOUNT",
    "A_CHANGE",
    "BLANK",
    "CENTS",
    "CHANGE",
    "DEVELOPMENT_ASSUMPTIONS",
    "DEVELOPMENT_TABLES",
    "NOT_NEGATIVE",
    "PERCENT",
    "POSITIVE",
    "RATIO",
    "ROUND_SUBTOTALS",
    "SHARE",
    "TREND_ASSUMPTIONS",
    "TREND_POINTS",
    "Assumption",
    "Bounds",
    "Calculation",
    "Chart",
    "Column",
    "DataRow",
    "Exhibit",
    "Expr",
    "Field",
    "Figure",
    "InputError",
    "Kind",
    "Line",
    "ReviewType",
    "Series",
    "Solved",
    "Step",
    "SummaryLine",
    "TableSpec",
    "Takes",
    "code",
    "decimals",
    "develop",
    "fit_trends",
    "fn",
    "grouped",
    "kept",
    "number",
    "period_end",
    "summarize",
    "whole",
]
