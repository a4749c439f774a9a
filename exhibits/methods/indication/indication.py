"""The statewide indication: yearly experience ratios, their weighted mean, credibility, and the selected change."""

import datetime as dt
from collections.abc import Iterable, Mapping
from typing import Any

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import BLANK, Expr
from exhibits.figures.reads import unrecorded
from exhibits.figures.selection import EXCLUDE
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_LOSS_RATIO, AN_INDICATION, Plausible
from exhibits.methods.credibility.credibility import blend
from exhibits.methods.indication.year_weights import ReviewYears
from exhibits.methods.support.dates import period_row

LOSS_COSTS = Column("loss_costs", "Loss costs at current level", AMOUNT)
LOSSES = Column("losses", "Adjusted losses", AMOUNT)
CLAIMS = Column("claims", "Claims", AMOUNT)
WEIGHT = Column("weight", "Year weight")
EXPERIENCE_RATIO = Column("experience_ratio", "Experience ratio", formula="{losses} / {loss_costs}", excludable=True)
CREDIBILITY = Column("credibility", "Credibility", formula="√(volume / standard), at most 1")
WEIGHTED_RATIO = Column(
    "weighted_ratio",
    "Credibility-weighted ratio",
    formula="{credibility} × {experience_ratio} + (1 − {credibility}) × {expected_ratio}",
)
INDICATED_CHANGE = Column("indicated_change", "Indicated change", CHANGE, "{weighted_ratio} − 1")
UNWEIGHTED_CHANGE = Column("indicated_change", "Indicated change", CHANGE, "{experience_ratio} − 1")
SELECTED_CHANGE = Column("selected_change", "Selected change", CHANGE, freezable=True)
INDICATION_COLUMNS = (
    LOSS_COSTS,
    LOSSES,
    CLAIMS,
    EXPERIENCE_RATIO,
    WEIGHT,
    Column("expected_ratio", "Expected ratio"),
    CREDIBILITY,
    WEIGHTED_RATIO,
    INDICATED_CHANGE,
    SELECTED_CHANGE,
)
"""The columns that `weigh_years`, `credible_change` and `select_change` read and fill."""


def start_indication(calc: Calculation, segment: str, columns: Iterable[Column], note: str) -> Exhibit:
    return calc.exhibit(
        f"indication.{segment}",
        f"{calc.name(segment)}, indication",
        Step.INDICATION,
        columns,
        coverage=calc.coverage(segment),
        note=note,
        row_heading="Year ending",
    )


def kept_periods(calc: Calculation, segment: str, periods: list[dt.date], ratio: str) -> list[dt.date]:
    """The review years that no selection excludes, for a step that comes before their ratios.

    If all are excluded, all are returned: `weigh_years` then reports the error.
    """

    def excluded(period: dt.date) -> bool:
        with unrecorded():  # an exclusion is never replayed
            selections = calc.selections_on(f"indication.{segment}", str(period), ratio)
        return any(each.kind == EXCLUDE for each in selections)

    return [period for period in periods if not excluded(period)] or periods


def weigh_years(
    calc: Calculation,
    exhibit: Exhibit,
    key: str,
    years: ReviewYears,
    *,
    digits: int | None,
    base: str = "loss_costs",
    ratio: str = "experience_ratio",
    sums: Iterable[str] = ("claims",),
) -> Line:
    """Add each year's ratio and weight to rows that have their base and ``losses``, and return the total row.

    Over the kept years, the total has the mean ratio and the sums of the base, ``losses`` and the columns in ``sums``.
    """
    lines = [period_row(exhibit, period) for period in years.periods]
    _put_ratios_and_weights(calc, lines, years, base=base, ratio=ratio, digits=digits)
    kept = [line for line in lines if line[ratio].kept]
    if not kept:
        message = f"Every review year of '{exhibit.title}' is excluded."
        raise InputError(message, "Withdraw one of the exclusions.", figure=f"{exhibit.name}/*/{ratio}")
    total = exhibit.summary_row()
    _put_sums(total, kept, (base, "losses", *sums))

    rated = _years_with_a_base(calc, kept, years, base)
    ratios = [line[ratio] for line in rated]
    weights = [line["weight"] for line in rated]
    round_products = calc.assumptions.value("round_year_products", key)
    if years.weights is None and not calc.moved([*ratios, *weights]):
        # Weighted by their own base, the ratios average to the ratio of the totals, free of each year's rounding.
        require_positive(calc, total[base], "Correct the negative amounts, or exclude their years.")
        mean = total["losses"] / total[base]
    elif round_products and calc.decide(fn.total(weights) > 0, "whether any year has weight"):
        mean = _sum_of_rounded_products(ratios, weights)
    else:
        mean = fn.mean(ratios, weights)
    note = "" if years.weights is None else "The total is the mean of the years' ratios by their weights."
    total.put(ratio, fn.rounded(mean, digits), note=note)
    if base != "exposures":  # a pure premium is an amount, and has no natural range
        calc.expect([total[ratio]], A_LOSS_RATIO)
        calc.expect(ratios, Plausible(high=10, hint=A_LOSS_RATIO.hint))

    label = exhibit.columns[ratio].label
    exhibit.charts.append(Chart(f"{label} by year", (Series(ratio, "bars"),), label))
    return total


def _put_ratios_and_weights(
    calc: Calculation, lines: list[Line], years: ReviewYears, *, base: str, ratio: str, digits: int | None
) -> None:
    """A year's ratio is losses / base, if that is positive. Unless weights are given, it weighs as its base does."""
    for line in lines:
        if line[base].blank:
            require_positive(calc, line[base], "Give every review year an amount.")
    whole_base = fn.total(line[base] for line in lines)
    for position, line in enumerate(lines):
        has_base = calc.decide(line[base] > 0, "which years have a ratio")
        line.put(ratio, fn.rounded(line["losses"] / line[base], digits) if has_base else BLANK)
        if years.weights is None:
            line.put("weight", line[base] / whole_base)
        else:
            line.put("weight", years.weights[position])


def _years_with_a_base(calc: Calculation, kept: list[Line], years: ReviewYears, base: str) -> list[Line]:
    """The years that have a ratio to weigh. Each of the others is named in a finding."""
    rated = [line for line in kept if (line[base] > 0).value]
    if not rated:
        require_positive(calc, kept[-1][base], "Give at least one of the kept review years a positive amount.")
    for line in kept:
        if line not in rated:
            _warn_of_no_base(calc, line, base, by_volume=years.weights is None)
    return rated


def _warn_of_no_base(calc: Calculation, line: Line, base: str, *, by_volume: bool) -> None:
    amount, losses = line[base], line["losses"]
    dormant = fn.all_of(fn.equal(amount, 0), fn.equal(losses, 0))
    message = f"'{amount.label}' is 0 and the year has no losses, so it has no weight."
    if calc.warn_if(dormant, message, code="year-without-business", weight="note", **source_of(amount)):
        return
    effect = "Its amounts count in the totals" if by_volume else "The other years take its weight"
    calc.warn_if(
        amount <= 0,
        f"'{amount.label}' is {amount.text} against losses of {losses.text}, so the year has no ratio. {effect}.",
        "Correct the amount if it is wrong, or exclude the year.",
        code="year-without-base",
        quoting=[amount, losses],
        **source_of(amount),
    )


def _put_sums(total: Line, lines: list[Line], columns: Iterable[str]) -> None:
    """A column that some year lacks gets no total, since a sum of the other years would pass for the whole."""
    for column in columns:
        if all(line.get(column) is not None for line in lines):
            total.put(column, fn.total(line[column] for line in lines))


def _sum_of_rounded_products(ratios: list[Figure], weights: list[Figure]) -> Expr:
    """The weighted mean as Σ ratio × share of the weights, with each product rounded to three places."""
    products = []
    for ratio, weight in zip(ratios, weights, strict=True):
        share = weight / fn.total(weights)
        products.append(fn.rounded(ratio * share, 3))
    return fn.total(products)


def credible_change(total: Line, *, digits: int | None) -> Figure:
    """Weigh the total's experience ratio against its ``expected_ratio``, and return the indicated change."""
    weighted = blend(total["credibility"], total["experience_ratio"], total["expected_ratio"])
    return total.put("indicated_change", total.put("weighted_ratio", fn.rounded(weighted, digits)) - 1)


def select_change(calc: Calculation, total: Line, start: Expr, *, filed: bool = True) -> Figure:
    """The change that loss costs and rates follow. Its N.C. freezes the segment. A benchmark's is not ``filed``."""
    selected = total.put("selected_change", start, judgment=True)
    calc.require(
        fn.or_else(selected >= -1, 1),
        lambda: f"'{selected.label}' is {selected.text}.",
        "A change cannot be below -100%.",
        figure=selected.address,
    )
    if filed:
        calc.deliver(selected)
    if (indicated := total.get("indicated_change")) is not None:
        calc.expect([indicated], AN_INDICATION)
    return selected


def change_to_spread(total: Line) -> Figure:
    """The selected change; under an N.C. the indicated one, so that indicated loss costs still show."""
    return total["indicated_change"] if total["selected_change"].frozen else total["selected_change"]


def require_positive(calc: Calculation, figure: Figure, remedy: str) -> None:
    """Stop with an error that names the uploaded cell, unless the figure is positive."""
    positive = figure > 0
    if not positive.value:
        raise InputError(f"'{figure.label}' is {figure.text or 'empty'}.", remedy, **source_of(figure))
    calc.require(positive, "", remedy)


def source_of(figure: Figure) -> Mapping[str, Any]:
    """Where a figure comes from, as the keywords of a finding: the first uploaded cell that its formula rests on."""
    queue = [figure]
    for each in queue:
        if each.source_row is not None:
            table = each.exhibit.name.partition(".")[2]
            return {"table": table, "row": each.source_row, "column": each.column}
        if not each.moved and len(queue) < 20:
            queue += each.inputs()
    return {"figure": figure.address}
