"""The effect of the new rates on policyholders: the rate information of a state filing, and its histogram."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Chart, Column, Exhibit, Line, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CHANGE, PERCENT
from exhibits.figures.formula import BLANK, Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.table import Table
from exhibits.types.rate_indication.policies import Impact, Repricing, measure_impact
from exhibits.types.rate_indication.rates import Rates
from exhibits.types.rate_indication.segment import Book

_METHOD = "policies re-rated one by one"
_COLUMNS = (
    Column("indicated_change", "Overall indicated change", CHANGE),
    Column("filed_change", "Overall rate impact", CHANGE, "{premium_difference} / {premium}"),
    Column("premium", "Premium in force", AMOUNT),
    Column("premium_difference", "Premium change", AMOUNT),
    Column("policies", "Policies", AMOUNT),
    Column("policies_affected", "Policyholders affected", AMOUNT),
    Column("premium_affected", "Premium affected", AMOUNT),
    Column("max_change", "Largest change", CHANGE),
    Column("min_change", "Smallest change", CHANGE),
)


def policyholder_impact(
    calc: Calculation, policies: Table, rates: Mapping[str, Rates | None], summary: Exhibit
) -> None:
    """``rates`` has each segment that has policies."""
    edges = calc.assumptions.numbers("impact_bands")
    bands = list(calc.assumptions.value("impact_bands"))
    if any(lower >= upper for lower, upper in pairwise(bands)):
        message = "The impact bands are not in rising order."
        raise InputError(message, "List each edge once, from the lowest.", table="assumptions", column="impact_bands")
    read = {segment: _repricing(Book(calc, segment), each) for segment, each in rates.items()}
    by_segment, whole = calc.reduce(measure_impact, policies, {key: each for key, (each, _) in read.items()}, bands)
    exhibit = calc.exhibit(
        "impact",
        "Effect on policyholders",
        Step.IMPACT,
        _COLUMNS,
        note="Each policy in force is re-rated. A policy is affected if its premium moves by a cent or more. The total "
        "takes a policy's segments together. These are the figures of a state filing's rate information.",
        row_heading="Segment",
    )
    lines = [
        (exhibit.row(segment, calc.name(segment)), impact, read[segment][1]) for segment, impact in by_segment.items()
    ]
    lines.append((exhibit.summary_row(), whole, tuple(figure for _, inputs in read.values() for figure in inputs)))
    for line, impact, inputs in lines:
        line.put("indicated_change", summary[line.key]["indicated_change"] if line.key in summary.rows else BLANK)
        for column, value in impact.figures.items():
            line.put(column, Solved(value, _METHOD, inputs))
        line.put("filed_change", line["premium_difference"] / line["premium"])
        _histogram(calc, line, impact, edges, inputs)


def _repricing(book: Book, rates: Rates | None) -> tuple[Repricing, tuple[Figure, ...]]:
    """How the segment's premiums move, and the figures that say so."""
    selected = book.calc.exhibits[f"indication.{book.key}"][TOTAL]["selected_change"]
    if rates is None:
        levels: dict[str, dict[str, float]] = {}
        for row in book.rows("rating_factors"):
            levels.setdefault(row.text("variable"), {})[row.text("level")] = 1
        return Repricing((1 + selected).value, levels, frozen=selected.frozen), (selected,)
    pairs = [pair for by_level in rates.by_variable.values() for pair in by_level.values()]
    levels = {
        variable: {level: (new / old).value or 0 for level, (old, new) in by_level.items()}
        for variable, by_level in rates.by_variable.items()
    }
    overall = (rates.base[1] / rates.base[0]).value if rates.base else 1
    inputs = tuple(figure for pair in (*pairs, rates.base or ()) for figure in pair)
    return Repricing(overall, levels, by_level=True, frozen=selected.frozen), inputs


def _histogram(
    calc: Calculation, of: Line, impact: Impact, edges: Sequence[Figure], inputs: tuple[Figure, ...]
) -> None:
    whole = of.key == TOTAL
    exhibit = calc.exhibit(
        "impact-histogram" if whole else f"impact-histogram.{of.key}",
        "Policies by size of change" if whole else f"{of.label}, policies by size of change",
        Step.IMPACT,
        [
            Column("above", "Above", CHANGE),
            Column("up_to", "Up to", CHANGE),
            Column("policies", "Policies", AMOUNT),
            Column("premium", "Premium in force", AMOUNT),
            Column("share", "Share of policies", PERCENT),
        ],
        coverage="" if whole else of.label,
        note="A change that falls on an edge counts in the lower band.",
        row_heading="Change",
    )
    exhibit.charts.append(Chart("Policies by size of change", (Series("share", "bars"),), "Share of policies"))
    ends: list[Expr] = [BLANK, *edges, BLANK]
    for band, (above, up_to) in enumerate(pairwise(ends)):
        line = exhibit.row(str(band + 1), _band_label(above.value, up_to.value))
        line.put("above", above)
        line.put("up_to", up_to)
        line.put("policies", Solved(impact.band_policies[band], _METHOD, inputs))
        line.put("premium", Solved(impact.band_premium[band], _METHOD, inputs))
    for column in ("policies", "premium"):
        exhibit.summary_row().put(column, fn.total(exhibit.column(column)))
    for line in exhibit.details():
        line.put("share", line["policies"] / exhibit.summary_row()["policies"])


def _band_label(above: float | None, up_to: float | None) -> str:
    if above is None:
        return "Any change" if up_to is None else f"{CHANGE.text(up_to)} or less"
    return f"Over {CHANGE.text(above)}" if up_to is None else f"{CHANGE.text(above)} to {CHANGE.text(up_to)}"
