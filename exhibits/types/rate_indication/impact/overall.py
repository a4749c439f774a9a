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
from exhibits.types.rate_indication.classes.extent import has_full_plan
from exhibits.types.rate_indication.impact.policies import Impact, Repricing, measure_impact
from exhibits.types.rate_indication.pricing.rates import Rates
from exhibits.types.rate_indication.rating.levels import read_classes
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
    Column("uncapped_change", "Change without the renewal cap", CHANGE),
    Column("uncapped_max_change", "Largest change without it", CHANGE),
    Column("uncapped_min_change", "Smallest change without it", CHANGE),
    Column("policies_capped", "Policies capped", AMOUNT),
)
_OF_A_SEGMENT_ONLY = ("indicated_change", "policies_affected", "premium_affected")
_CAP_NOTE = " The changes are those after the renewal cap, which the base rate does not make up for."
_NOTABLE_CAPPING = 0.005


def policyholder_impact(
    calc: Calculation, policies: Table, books: Sequence[Book], rates: Mapping[str, Rates | None], summary: Exhibit
) -> None:
    """``books`` are the segments that have policies."""
    edges = calc.assumptions.numbers("impact_bands")
    bands = list(calc.assumptions.value("impact_bands"))
    if any(lower >= upper for lower, upper in pairwise(bands)):
        message = "The impact bands are not in rising order."
        raise InputError(message, "List each edge once, from the lowest.", table="assumptions", column="impact_bands")
    read = {book.key: _repricing(book, rates[book.key]) for book in books}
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
        _put_impact(line, impact, inputs)
        _histogram(calc, line, impact, edges, inputs)
        for variable, by_level in impact.levels.items():
            _dislocation(Book(calc, line.key), variable, by_level, inputs)
    if "uncapped_change" in whole.figures:
        exhibit.note += _CAP_NOTE
        _warn_of_capping(calc, exhibit[TOTAL])


def _put_impact(line: Line, impact: Impact, inputs: tuple[Expr, ...]) -> None:
    for column, value in impact.figures.items():
        if column in line.exhibit.columns:
            line.put(column, Solved(value, _METHOD, inputs))
    line.put("filed_change", line["premium_difference"] / line["premium"])


def _repricing(book: Book, rates: Rates | None) -> tuple[Repricing, tuple[Expr, ...]]:
    """How the segment's premiums move, and the figures that say so."""
    calc = book.calc
    selected = calc.exhibits[f"indication.{book.key}"][TOTAL]["selected_change"]
    inputs: list[Expr] = [selected] if rates is None else [*rates.current.figures(), *rates.revised.figures()]
    for name in ("min_renewal_change", "max_renewal_change"):
        inputs += calc.assumptions.numbers(name, book.key)
    repricing = Repricing(
        classes=read_classes(calc, book.key) if rates is None else rates.current.classes,
        tariffs=None if rates is None else (rates.current.tariff(), rates.revised.tariff()),
        overall=(1 + selected).value if rates is None else None,
        frozen=selected.frozen,
        min_change=calc.assumptions.optional("min_renewal_change", book.key),
        max_change=calc.assumptions.optional("max_renewal_change", book.key),
        by_level=has_full_plan(book),
    )
    return repricing, tuple(inputs)


def _warn_of_capping(calc: Calculation, total: Line) -> None:
    capped, uncapped, count = total["filed_change"], total["uncapped_change"], total["policies_capped"]
    calc.warn_if(
        fn.absolute(capped - uncapped) > _NOTABLE_CAPPING,
        lambda: (
            f"The renewal cap holds {count.text} of the policies, and takes the overall change from {uncapped.text} "
            f"to {capped.text}. The summary shows the change without the cap."
        ),
        "File both changes, or select the proposed average premium so that the capped change is the one you want.",
        code="renewal-cap-moves-change",
        quoting=[capped, uncapped, count],
        figure=capped.address,
    )


def _dislocation(book: Book, variable: str, by_level: Mapping[str, Impact], inputs: tuple[Expr, ...]) -> None:
    calc = book.calc
    columns = [column for column in _COLUMNS if column.key not in _OF_A_SEGMENT_ONLY]
    exhibit = calc.exhibit(
        f"dislocation.{book.key}.{variable}",
        f"{calc.name(book.key)}, effect on policyholders by {calc.name(variable).lower()}",
        Step.IMPACT,
        columns,
        coverage=calc.name(book.key),
        note="A policy counts at each level that it has, with the premium of its rows at that level.",
        row_heading=calc.name(variable),
    )
    series = (Series("filed_change", "bars"), Series("max_change", "points"), Series("min_change", "points"))
    exhibit.charts.append(Chart("Change by level", series, "Change"))
    for level, impact in by_level.items():
        _put_impact(exhibit.row(level), impact, inputs)


def _histogram(calc: Calculation, of: Line, impact: Impact, edges: Sequence[Figure], inputs: tuple[Expr, ...]) -> None:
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
