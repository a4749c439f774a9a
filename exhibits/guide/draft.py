"""The words of a review that is not filed yet."""

import re
from dataclasses import replace

from exhibits.figures.exhibit import Chart, Exhibit

# An earlier filing's change, as in "last filed change", was filed whatever this review's status is.
_FILED = re.compile(r"(?<![Ll]ast )(?<![Pp]rior )\b([Ff])iled(?=$| (?:changes?|ones|PMF)\b)")


def as_proposed(text: str) -> str:
    """
    >>> as_proposed("Filed change"), as_proposed("Last filed change")
    ('Proposed change', 'Last filed change')
    """
    return _FILED.sub(lambda found: "Proposed" if found[1] == "F" else "proposed", text)


def chart_as_proposed(exhibit: Exhibit, chart: Chart) -> Chart:
    series = []
    for each in chart.series:
        series.append(replace(each, label=as_proposed(each.label or exhibit.columns[each.column].label)))
    return replace(chart, title=as_proposed(chart.title), y_label=as_proposed(chart.y_label), series=tuple(series))
