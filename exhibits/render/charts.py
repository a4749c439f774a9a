"""Charts as SVG, the same for a page and for the PDF."""

from __future__ import annotations

import math
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple

from exhibits.figures.comparison import Waterfall
from exhibits.figures.exhibit import Chart, Exhibit, Line, Series
from exhibits.figures.formats import CHANGE, GENERAL
from exhibits.figures.ranking import Bar
from exhibits.render import chart_frame as frame

if TYPE_CHECKING:
    from matplotlib.axes import Axes

SIZE = (504.0, 190.0)
"""Width and height in points: as wide as a printed page's text."""

# Series differ by shape and dash as well as by color, so that they survive a black-and-white copy.
_COLORS = (frame.NAVY, "#c2703d", "#5b9a8b", "#8a6fa8", "#8c8c8c", "#b5a03c")
_BAR_COLORS = ("#9fb4d0", "#4a6a94", "#c2703d", "#5b9a8b", "#8a6fa8", "#8c8c8c")
_MARKERS = "osD^v*"
_DASHES = ("-", "--", ":", "-.")
_MOST_SIDEWAYS = 40  # rows
_EXCLUDED = "#b3261e"
_BACKDROP, _BACKDROP_HEIGHT = "#dde4ee", 0.4


class Point(NamedTuple):
    x: float
    y: float
    excluded: bool


def render_chart(exhibit: Exhibit, chart: Chart, *, size: tuple[float, float] = SIZE) -> str:
    """An ``<svg>`` element. Blank figures are gaps, and excluded ones are crossed."""
    lines, plotted = _plotted(exhibit, chart)
    with frame.canvas(f"{exhibit.name}/{chart.title}", size_for(exhibit, chart, size)) as axes:
        if not plotted:
            axes.set_axis_off()
            axes.text(0.5, 0.5, "No figures to draw", ha="center")
            return frame.as_svg(axes, chart.title)
        labels, sideways = [line.label for line in lines], _is_sideways(chart, lines)
        format = exhibit.columns[plotted[0][0].column].format
        legend = _draw_series(axes, exhibit, plotted, sideways)
        if [label for _, label in legend] == [chart.y_label]:
            legend = []
        if sideways:
            left, bottom = (
                frame.side_labels(axes, labels),
                frame.number_axis(axes, chart.y_scale, format, chart.y_label),
            )
        elif chart.x_scale == "labels":
            left = frame.value_axis(axes, chart.y_scale, format, chart.y_label)
            bottom = frame.label_axis(axes, labels, left)
        else:
            left = frame.value_axis(axes, chart.y_scale, format, chart.y_label)
            bottom = frame.number_axis(axes, chart.x_scale, GENERAL, exhibit.row_heading)
        frame.arrange(axes, chart.title, legend, left, bottom)
        return frame.as_svg(axes, chart.title)


def size_for(exhibit: Exhibit, chart: Chart, size: tuple[float, float]) -> tuple[float, float]:
    """The size that a chart takes: the one asked for, but a sideways chart is as tall as its rows need."""
    lines, _ = _plotted(exhibit, chart)
    return (size[0], 72 + 10 * len(lines)) if _is_sideways(chart, lines) else size


def has_points(exhibit: Exhibit, chart: Chart, at_least: int = 2) -> bool:
    """Whether some series of a chart has so many points."""
    return any(len(points) >= at_least for _, points in _plotted(exhibit, chart)[1])


def _is_sideways(chart: Chart, lines: list[Line]) -> bool:
    """Rows with long names are listed down the side, unless a line has to run through them."""
    if chart.x_scale != "labels" or any(series.mark not in ("points", "bars") for series in chart.series):
        return False
    return 3 < len(lines) <= _MOST_SIDEWAYS and any(len(line.label) > frame.LONGEST_SLANTED for line in lines)


def render_waterfall(waterfall: Waterfall, title: str = "From the prior indication to this one") -> str:
    """An ``<svg>`` element: the two indications as bars from zero, and each step floating between them."""
    changes = [step.change for step in waterfall.steps]
    levels = list(accumulate(changes, initial=waterfall.start))
    heights, bases = [waterfall.start, *changes, waterfall.end], [0, *levels[:-1], 0]
    colors = [_COLORS[0], *(_COLORS[1 if change > 0 else 2] for change in changes), _COLORS[0]]
    labels = [waterfall.start_label, *(step.label for step in waterfall.steps), waterfall.end_label]
    with frame.canvas(title, SIZE) as axes:
        axes.use_sticky_edges = False
        axes.bar(range(len(heights)), heights, 0.6, bases, color=colors)
        axes.hlines(
            levels, [n + 0.3 for n in range(len(levels))], [n + 0.7 for n in range(len(levels))], "#777777", lw=0.5
        )
        axes.axhline(0, color="#777777", linewidth=0.5)
        for place, (height, base) in enumerate(zip(heights, bases, strict=True)):
            top = (place, max(base, base + height))
            axes.annotate(CHANGE.text(height), top, (0, 2), textcoords="offset points", ha="center")
        axes.margins(y=0.12)
        left = frame.value_axis(axes, "linear", CHANGE, "")
        frame.arrange(axes, title, [], left, frame.label_axis(axes, labels, left))
        return frame.as_svg(axes, title)


def render_tornado(bars: list[Bar], title: str = "How far each judgment could move the change") -> str:
    """An ``<svg>`` element: each judgment's furthest moves down and up, beside its place in the ranking."""
    places = range(len(bars))
    with frame.canvas(title, SIZE) as axes:
        axes.use_sticky_edges = False
        down = axes.barh(places, [bar.low for bar in bars], 0.7, color=_COLORS[2])
        up = axes.barh(places, [bar.high for bar in bars], 0.7, color=_COLORS[1])
        axes.axvline(0, color="#777777", linewidth=0.5)
        left = frame.side_labels(axes, [f"{place}. {bar.judgment.label}" for place, bar in enumerate(bars, 1)])
        frame.arrange(axes, title, [(down, "Down"), (up, "Up")], left, frame.number_axis(axes, "linear", CHANGE, ""))
        return frame.as_svg(axes, title)


def _plotted(exhibit: Exhibit, chart: Chart) -> tuple[list[Line], list[tuple[Series, list[Point]]]]:
    """The rows that have something to show, and each series' points. Those that a log axis cannot show are left out."""
    lines = [line for line in exhibit.details() if any(_y(line, each, chart) is not None for each in chart.series)]
    if chart.x_scale == "labels":
        places = dict(zip(lines, map(float, range(len(lines))), strict=True))
    else:
        numbers = {line: _number(line.key) for line in lines}
        places = {line: x for line, x in numbers.items() if math.isfinite(x) and (x > 0 or chart.x_scale != "log")}
    plotted = []
    for series in chart.series:
        ys = ((line, _y(line, series, chart)) for line in places)
        points = [Point(places[line], y, line[series.column].excluded) for line, y in ys if y is not None]
        if points:
            plotted.append((series, sorted(points)))
    return lines, plotted


def _y(line: Line, series: Series, chart: Chart) -> float | None:
    figure = line.get(series.column)
    value = None if figure is None else figure.computed if series.before_selections else figure.value
    return None if value is None or (chart.y_scale == "log" and value <= 0) else value


def _number(key: str) -> float:
    try:
        return float(key)
    except ValueError:
        return math.nan


def _draw_series(
    axes: Axes, exhibit: Exhibit, plotted: list[tuple[Series, list[Point]]], sideways: bool
) -> list[tuple[Any, str]]:
    """Draw them, and return the entries of the legend."""
    bars = [series for series, _ in plotted if series.mark == "bars"]
    legend, excluded = [], []
    behind = _draw_behind(axes, exhibit, plotted)
    plotted = [(series, points) for series, points in plotted if series.mark not in ("band", "backdrop")]
    for index, (series, points) in enumerate(plotted):
        handle: Any
        if series.mark == "bars":
            width, place = 0.76 / len(bars), bars.index(series)
            points = [point._replace(x=point.x + (place + 0.5) * width - 0.38) for point in points]
            handle = _bars(axes, points, width, _BAR_COLORS[place % len(_BAR_COLORS)], sideways)
        else:
            earlier = [each for each, _ in plotted[:index] if each.mark != "bars"]
            handle = _curve(axes, series, _across_and_up(points, sideways), earlier)
        legend.append((handle, series.label or exhibit.columns[series.column].label))
        excluded += [point for point in points if point.excluded]
    if excluded:
        xs, ys = _across_and_up(excluded, sideways)
        legend.append((axes.plot(xs, ys, "x", color=_EXCLUDED, markersize=8, gid="excluded")[0], "Excluded"))
    return legend + behind


def _draw_behind(axes: Axes, exhibit: Exhibit, plotted: list[tuple[Series, list[Point]]]) -> list[tuple[Any, str]]:
    """Draw any band and backdrop, and return their entries of the legend."""
    from matplotlib.patches import Rectangle

    legend: list[tuple[Any, str]] = []
    edges, names = [], []
    for series, points in plotted:
        name = series.label or exhibit.columns[series.column].label
        if series.mark == "band":
            edges.append({point.x: point.y for point in points})
            names.append(name)
        elif series.mark == "backdrop":
            tallest = max(point.y for point in points) or 1
            heights = [_BACKDROP_HEIGHT * point.y / tallest for point in points]
            # Heights are shares of the plot's, so the bars leave the scale of the other series alone.
            foot, bar = axes.get_xaxis_transform(), None
            for point, height in zip(points, heights, strict=True):
                bar = axes.add_artist(
                    Rectangle((point.x - 0.3, 0), 0.6, height, transform=foot, color=_BACKDROP, zorder=0.5)
                )
            legend.append((bar, f"{name} (own scale)"))
    if len(edges) == 2:
        xs = sorted(edges[0].keys() & edges[1].keys())
        lower, upper = ([edge[x] for x in xs] for edge in edges)
        band = axes.fill_between(xs, lower, upper, color=_BAR_COLORS[0], alpha=0.45, linewidth=0)
        legend.append((band, f"{names[0]} to {names[1].lower()}"))
    return legend


def _across_and_up(points: list[Point], sideways: bool) -> tuple[list[float], list[float]]:
    xs, ys = [point.x for point in points], [point.y for point in points]
    return (ys, xs) if sideways else (xs, ys)


def _bars(axes: Axes, points: list[Point], width: float, color: str, sideways: bool) -> Any:
    zero, bars = (axes.axvline, axes.barh) if sideways else (axes.axhline, axes.bar)
    zero(0, color="#777777", linewidth=0.5)
    return bars([point.x for point in points], [point.y for point in points], width, color=color)


def _curve(axes: Axes, series: Series, places: tuple[list[float], list[float]], earlier: list[Series]) -> Any:
    alike = sum(each.mark == series.mark for each in earlier)
    dotted = series.mark == "points" or len(places[0]) == 1
    return axes.plot(
        *places,
        color=_COLORS[len(earlier) % len(_COLORS)],
        linestyle="none" if dotted else _DASHES[alike % len(_DASHES)],
        linewidth=1.2,
        marker=_MARKERS[alike % len(_MARKERS)] if dotted else "",
        markersize=3.2,
    )[0]
