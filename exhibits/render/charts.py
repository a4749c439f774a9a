"""Charts as SVG, the same for a page and for the PDF."""

from __future__ import annotations

import hashlib
import io
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.sax.saxutils import escape

from exhibits.figures.comparison import Waterfall
from exhibits.figures.exhibit import Chart, Exhibit, Line, Series
from exhibits.figures.formats import CHANGE, GENERAL, Format

if TYPE_CHECKING:
    from matplotlib.axes import Axes

WIDTH, HEIGHT = 468, 180
"""In points: the width of a printed page's text."""

# Series differ by shape and dash as well as by colour, so that they survive a black-and-white copy.
_COLOURS = ("#1f3a5f", "#c2703d", "#5b9a8b", "#8a6fa8", "#8c8c8c", "#b5a03c")
_BAR_COLOURS = ("#a9bad0", "#1f3a5f", "#c2703d", "#5b9a8b", "#8a6fa8", "#8c8c8c")
_MARKERS = "osD^v*"
_DASHES = ("-", "--", ":", "-.")
_EXCLUDED = "#b3261e"
_FONT_SIZE = 7
_LETTER = 0.62 * _FONT_SIZE  # a fair width for one; measuring text would double the cost of a chart
_STYLE: Any = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": _FONT_SIZE,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.linewidth": 0.5,
    "axes.axisbelow": True,
    "grid.color": "#e2e2e2",
    "grid.linewidth": 0.5,
    "xtick.major.width": 0.5,
    "ytick.major.size": 0,
}
_DRAWING = threading.Lock()  # matplotlib keeps its settings and its fonts for the whole process
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Point(NamedTuple):
    x: float
    y: float
    excluded: bool


def render_chart(exhibit: Exhibit, chart: Chart) -> str:
    """An ``<svg>`` element. Blank figures are gaps, and excluded ones are crossed."""
    lines, plotted = _plotted(exhibit, chart)
    with _canvas(f"{exhibit.name}/{chart.title}") as axes:
        if not plotted:
            axes.set_axis_off()
            axes.text(0.5, 0.5, "No figures to draw", ha="center")
            return _svg(axes, chart.title)
        legend = _draw_series(axes, exhibit, plotted)
        left = _y_axis(axes, chart.y_scale, exhibit.columns[plotted[0][0].column].format, chart.y_label)
        if chart.x_scale == "labels":
            bottom = _label_axis(axes, [line.label for line in lines], WIDTH - left)
        else:
            bottom = _number_axis(axes, chart.x_scale, exhibit.row_heading)
        _frame(axes, chart.title, legend, left, bottom)
        return _svg(axes, chart.title)


def has_points(exhibit: Exhibit, chart: Chart) -> bool:
    """Whether a chart would show more than one row."""
    return any(len(points) > 1 for _, points in _plotted(exhibit, chart)[1])


def render_waterfall(waterfall: Waterfall, title: str = "From the prior indication to this one") -> str:
    """An ``<svg>`` element: the two indications as bars from zero, and each step floating between them."""
    changes = [step.change for step in waterfall.steps]
    levels = list(accumulate(changes, initial=waterfall.start))
    heights, bases = [waterfall.start, *changes, waterfall.end], [0, *levels[:-1], 0]
    colours = [_COLOURS[0], *(_COLOURS[1 if change > 0 else 2] for change in changes), _COLOURS[0]]
    labels = [waterfall.start_label, *(step.label for step in waterfall.steps), waterfall.end_label]
    with _canvas(title) as axes:
        axes.use_sticky_edges = False
        axes.bar(range(len(heights)), heights, 0.6, bases, color=colours)
        axes.hlines(
            levels, [n + 0.3 for n in range(len(levels))], [n + 0.7 for n in range(len(levels))], "#777777", lw=0.5
        )
        axes.axhline(0, color="#777777", linewidth=0.5)
        for place, (height, base) in enumerate(zip(heights, bases, strict=True)):
            top = (place, max(base, base + height))
            axes.annotate(CHANGE.text(height), top, (0, 2), textcoords="offset points", ha="center")
        axes.margins(y=0.12)
        left = _y_axis(axes, "linear", CHANGE, "")
        _frame(axes, title, [], left, _label_axis(axes, labels, WIDTH - left))
        return _svg(axes, title)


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


def _draw_series(axes: Axes, exhibit: Exhibit, plotted: list[tuple[Series, list[Point]]]) -> list[tuple[Any, str]]:
    """Draw them, and return the entries of the legend."""
    bars = [series for series, _ in plotted if series.mark == "bars"]
    legend, excluded = [], []
    for index, (series, points) in enumerate(plotted):
        handle: Any
        if series.mark == "bars":
            width, place = 0.76 / len(bars), bars.index(series)
            points = [point._replace(x=point.x + (place + 0.5) * width - 0.38) for point in points]
            handle = _bars(axes, points, width, _BAR_COLOURS[(place + (len(bars) == 1)) % len(_BAR_COLOURS)])
        else:
            handle = _curve(axes, series, points, index + bool(bars), [each for each, _ in plotted[:index]])
        legend.append((handle, series.label or exhibit.columns[series.column].label))
        excluded += [point for point in points if point.excluded]
    if excluded:
        xs, ys, _ = zip(*excluded, strict=True)
        legend.append((axes.plot(xs, ys, "x", color=_EXCLUDED, markersize=8, gid="excluded")[0], "Excluded"))
    return legend


def _bars(axes: Axes, points: list[Point], width: float, colour: str) -> Any:
    axes.axhline(0, color="#777777", linewidth=0.5)
    return axes.bar([point.x for point in points], [point.y for point in points], width, color=colour)


def _curve(axes: Axes, series: Series, points: list[Point], index: int, earlier: list[Series]) -> Any:
    alike = sum(each.mark == series.mark for each in earlier)
    dotted = series.mark == "points" or len(points) == 1
    return axes.plot(
        [point.x for point in points],
        [point.y for point in points],
        color=_COLOURS[index % len(_COLOURS)],
        linestyle="none" if dotted else _DASHES[alike % len(_DASHES)],
        linewidth=1.2,
        marker=_MARKERS[alike % len(_MARKERS)] if dotted else "",
        markersize=3.2,
    )[0]


def _y_axis(axes: Axes, scale: str, format: Format, label: str) -> float:
    """Label the axis, and return the room that it needs on the left."""
    axes.set_yscale(scale)
    ticks = _ticks(scale, *axes.get_ylim())
    texts = list(map(_tick_text(ticks, format, scale), ticks))
    axes.set_yticks(ticks, texts)
    axes.grid(axis="y")
    room = 8 + _LETTER * max(map(len, texts), default=0)
    if label:
        axes.figure.text(6 / WIDTH, 0.5, _short(label, 38), rotation=90, ha="center", va="center")
    return room + (12 if label else 0)


def _ticks(scale: str, low: float, high: float) -> list[float]:
    from matplotlib.ticker import MaxNLocator

    if scale == "log":
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        for multiples in ((1,), (1, 2, 5)):
            ticks = [tick for power in powers for each in multiples if low <= (tick := each * 10.0**power) <= high]
            if len(ticks) >= 3:
                return ticks[:: math.ceil(len(ticks) / 8)]
    return [float(tick) for tick in MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= tick <= high]


def _tick_text(ticks: Sequence[float], format: Format, scale: str) -> Callable[[float], str]:
    """As the column prints, but with just the decimals that the ticks have."""
    shown = [tick * 100 if format.is_percentage else tick for tick in ticks]
    if scale == "log":
        return (lambda tick: f"{GENERAL.text(tick * 100)}%") if format.is_percentage else GENERAL.text
    spread = max(shown) - min(shown) if len(shown) > 1 else 1
    digits = next((n for n in range(12) if all(abs(round(tick, n) - tick) < spread * 1e-6 for tick in shown)), 12)
    return Format(format.style if format.is_percentage else "number", digits).text


def _label_axis(axes: Axes, labels: list[str], width: float) -> float:
    """Name the rows along the axis: level if they fit, else thinned out or slanted. Returns the room needed below."""
    axes.set_xlim(-0.6, len(labels) - 0.4)
    letters = int((width - 12) / len(labels) / _LETTER) - 1
    wrapped = [textwrap.wrap(_short(label, 60), max(letters, 1), break_long_words=False) for label in labels]
    in_sequence = all(re.fullmatch(r"\d{4}(-\d\d-\d\d)?", label) for label in labels)
    if not in_sequence and all(len(rows) <= 3 and all(len(row) <= letters for row in rows) for rows in wrapped):
        axes.set_xticks(range(len(labels)), ["\n".join(rows) for rows in wrapped])
        return 10 + 9 * max(map(len, wrapped))
    texts = [_short(label, 16) for label in labels]
    longest = max(map(len, texts))
    each = (longest + 3) * _LETTER if in_sequence else _FONT_SIZE * 1.5
    places = range(len(labels) - 1, -1, -math.ceil(len(labels) * each / width))[::-1]
    slant: dict[str, Any] = {} if in_sequence else {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(places, [texts[place] for place in places], **slant)
    return 19 if in_sequence else 16 + 0.7 * _LETTER * longest


def _number_axis(axes: Axes, scale: str, label: str) -> float:
    axes.set_xscale(scale)
    ticks = _ticks(scale, *axes.get_xlim())
    axes.set_xticks(ticks, list(map(_tick_text(ticks, GENERAL, scale), ticks)))
    axes.figure.text(0.5, 3 / HEIGHT, _short(label, 80), ha="center")
    return 29 if label else 19


def _frame(axes: Axes, title: str, legend: list[tuple[Any, str]], left: float, bottom: float) -> None:
    """Add the title and the legend, and give the plot the room that remains."""
    axes.minorticks_off()
    axes.figure.text(0, 1 - 9 / HEIGHT, _short(title, 84), fontsize=_FONT_SIZE + 1, fontweight="bold")
    top = 20
    if legend:
        labels = [_short(label, 48) for _, label in legend]
        columns = max(1, min(len(labels), int(WIDTH / (_LETTER * max(map(len, labels)) + 30))))
        place = {"loc": "upper left", "bbox_to_anchor": (0, 1 - 14 / HEIGHT), "borderaxespad": 0, "borderpad": 0}
        axes.figure.legend([handle for handle, _ in legend], labels, ncols=columns, frameon=False, **place)
        top += 11 * math.ceil(len(labels) / columns)
    right = 22
    axes.set_position(
        (left / WIDTH, bottom / HEIGHT, 1 - (left + right) / WIDTH, max(0.2, 1 - (top + bottom) / HEIGHT))
    )


def _short(text: str, most: int) -> str:
    text = _NOT_XML.sub(" ", text)
    return text if len(text) <= most else text[: most - 1] + "…"


@contextmanager
def _canvas(name: str) -> Iterator[Axes]:
    """Axes under our own settings, whatever the user's are. ``name`` seeds the SVG's ids, which are else random."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    salt = hashlib.sha256(name.encode(errors="replace")).hexdigest()
    defaults: Any = {key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith("backend")}
    with _DRAWING, mpl.rc_context(defaults | _STYLE | {"svg.hashsalt": salt}), warnings.catch_warnings():
        # Text stays text, so whatever shows the SVG finds a font for letters that matplotlib has none for.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield Figure((WIDTH / 72, HEIGHT / 72), dpi=72).add_axes((0, 0, 1, 1))


def _svg(axes: Axes, title: str) -> str:
    """The bare element with its title, and without the ids that would repeat on a page of several charts."""
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    figure, text = axes.get_figure(root=True), io.StringIO()
    assert figure is not None
    FigureCanvasSVG(figure).print_svg(text, metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    tag, _, body = text.getvalue().partition("<svg ")[2].partition(">")
    body = re.sub(r'<g id="[\w.]+_\d+"', "<g", body).replace('<g id="excluded"', '<g class="excluded"')
    body = re.sub(r"<style.*?</style>", "", body)  # its rule for * would reach every SVG on the page
    return f'<svg role="img" stroke-linejoin="round" {tag}><title>{escape(_short(title, 300))}</title>{body}'
