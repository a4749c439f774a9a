"""Which exhibits and charts a filing prints, and where."""

from collections.abc import Iterable

from exhibits.figures.contents import summaries
from exhibits.figures.exhibit import Chart, Exhibit, Step
from exhibits.figures.layout import lay_out
from exhibits.figures.result import SUMMARY, Result
from exhibits.render.charts import has_points
from exhibits.render.pdf.manual import is_only_a_page

CALCULATION_STEPS = (Step.INDICATION, Step.RELATIVITIES, Step.FACTORS, Step.LOSS_COSTS, Step.IMPACT)
SUPPORTING_STEPS = tuple(step for step in Step if step not in (Step.SUMMARY, *CALCULATION_STEPS))
_MOST_CHARTS = 55
_FEWEST_POINTS = 4
_CHARTED_FIRST = (
    Step.LOSS_COSTS,
    Step.FACTORS,
    Step.MODELS,
    Step.IMPACT,
    Step.TREND,
    Step.RELATIVITIES,
    Step.INDICATION,
)


def printed_exhibits(result: Result) -> list[Exhibit]:
    """Those that print as exhibits: not raw input, not a bare manual page, and not working figures alone."""
    replaced = None if result.exhibits.get(SUMMARY) in summaries(result) else SUMMARY
    return [
        exhibit
        for exhibit in result.exhibits.values()
        if exhibit.name != replaced
        if not exhibit.holds_inputs and not (exhibit.manual and is_only_a_page(exhibit))
        if (layout := lay_out(exhibit)).rows or layout.items
    ]


def chosen_charts(exhibits: Iterable[Exhibit]) -> dict[str, list[Chart]]:
    """The charts to print, by exhibit: the summary's, those with a selection, then whole steps while they fit."""
    charted = {each: [chart for chart in each.charts if has_points(each, chart, _FEWEST_POINTS)] for each in exhibits}
    first = [each for each in charted if each.step == Step.SUMMARY]
    first += [each for each in charted if any(figure.selections for figure in each.figures())]
    steps = dict.fromkeys([*_CHARTED_FIRST, *Step])
    chosen: dict[str, list[Chart]] = {}
    for batch in [*([each] for each in first), *([each for each in charted if each.step == step] for step in steps)]:
        more = chosen | {each.name: charted[each] for each in batch}
        if sum(map(len, more.values())) <= _MOST_CHARTS:
            chosen = more
    return chosen
