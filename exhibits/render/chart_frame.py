"""The frame of a chart: its canvas, axes, title and legend, and writing it as SVG."""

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
from typing import TYPE_CHECKING, Any
from xml.sax.saxutils import escape

from exhibits.figures.formats import GENERAL, Format

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.transforms import Transform

NAVY = "#1f3a5f"
LONGEST_SLANTED = 16  # letters of a row's name
_RIGHT = 22  # points beside the plot, for the last label to reach into
_FONT_SIZE = 7
_LETTER = 0.62 * _FONT_SIZE  # a fair width for one; measuring text would double the cost of a chart
_STYLE: Any = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": _FONT_SIZE,
    "text.parse_math": False,
    "axes.titley": 1.0,  # or it measures the axes to place a title that we do not use
    "svg.fonttype": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.linewidth": 0.5,
}
_DRAWING = threading.Lock()  # matplotlib keeps its settings and its fonts for the whole process
_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def value_axis(axes: Axes, scale: str, format: Format, label: str) -> float:
    """Label the axis, and return the room that it needs on the left."""
    if scale == "log":
        axes.set_yscale(scale)
    ticks = _ticks(scale, *axes.set_ylim(axes.get_ylim()))
    texts = list(map(_tick_text(ticks, format, scale), ticks))
    _rule(axes, ticks, upright=False)
    _label_side(axes, ticks, texts)
    room = 8 + _LETTER * max(map(len, texts), default=0)
    if label:
        axes.figure.text(
            6 / _size(axes)[0], 0.5, _short(label, int(_size(axes)[1] / _LETTER)), rotation=90, ha="center", va="center"
        )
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


def label_axis(axes: Axes, labels: list[str], left: float) -> float:
    """Name the rows along the axis: level if they fit, else thinned out or slanted. Returns the room needed below."""
    width = _size(axes)[0] - left - _RIGHT
    axes.set_xlim(-0.6, len(labels) - 0.4)
    letters = int(width / len(labels) / _LETTER) - 1
    wrapped = [textwrap.wrap(_short(label, 60), max(letters, 1), break_long_words=False) for label in labels]
    in_sequence = all(re.fullmatch(r"\d{4}(-\d\d-\d\d)?", label) for label in labels)
    if not in_sequence and all(len(rows) <= 3 and all(len(row) <= letters for row in rows) for rows in wrapped):
        _label_foot(axes, range(len(labels)), ["\n".join(rows) for rows in wrapped])
        return 10 + 9 * max(map(len, wrapped))
    texts = [_short(label, LONGEST_SLANTED) for label in labels]
    longest = max(map(len, texts))
    each = (longest + 3) * _LETTER if in_sequence else _FONT_SIZE * 1.5
    places = range(len(labels) - 1, -1, -math.ceil(len(labels) * each / width))[::-1]
    _label_foot(axes, places, [texts[place] for place in places], slanted=not in_sequence)
    return 19 if in_sequence else 16 + 0.7 * _LETTER * longest


def side_labels(axes: Axes, labels: list[str]) -> float:
    """Name the rows down the side, and return the room that they need."""
    texts = [_short(label, int(0.6 * _size(axes)[0] / _LETTER)) for label in labels]
    _label_side(axes, range(len(texts)), texts)
    axes.set_ylim(len(texts) - 0.4, -0.6)
    return 8 + max(map(_width, texts))


def _width(text: str) -> float:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    return float(text_to_path.get_text_width_height_descent(text, FontProperties(), ismath=False)[0])


def number_axis(axes: Axes, scale: str, format: Format, label: str) -> float:
    """Label the axis along the foot, and return the room that it needs."""
    if scale == "log":
        axes.set_xscale(scale)
    ticks = _ticks(scale, *axes.set_xlim(axes.get_xlim()))
    _rule(axes, ticks, upright=True)
    _label_foot(axes, ticks, list(map(_tick_text(ticks, format, scale), ticks)))
    axes.text(0.5, 0, _short(label, 48), ha="center", va="top", transform=_shifted(axes.transAxes, 0, -17))
    return 29 if label else 19


def _rule(axes: Axes, places: Sequence[float], *, upright: bool) -> None:
    """Grid lines behind the plot."""
    along, across = [each for place in places for each in (place, place, math.nan)], [0, 1, math.nan] * len(places)
    xs, ys, transform = (
        (along, across, axes.get_xaxis_transform()) if upright else (across, along, axes.get_yaxis_transform())
    )
    axes.plot(xs, ys, transform=transform, color="#e2e2e2", linewidth=0.5, zorder=0, scalex=False, scaley=False)


def _label_side(axes: Axes, places: Sequence[float], texts: list[str]) -> None:
    transform = _shifted(axes.get_yaxis_transform(), -4, 0)
    for place, text in zip(places, texts, strict=True):
        axes.text(0, place, text, ha="right", va="center_baseline", transform=transform)


def _label_foot(axes: Axes, places: Sequence[float], texts: list[str], *, slanted: bool = False) -> None:
    foot = axes.get_xaxis_transform()
    marks: dict[str, Any] = {"marker": 3, "markersize": 3, "markeredgewidth": 0.5, "color": "#777777", "linestyle": ""}
    axes.plot(places, [0] * len(places), transform=foot, clip_on=False, scalex=False, scaley=False, **marks)
    turn: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if slanted else {"ha": "center"}
    for place, text in zip(places, texts, strict=True):
        axes.text(place, 0, text, va="top", transform=_shifted(foot, 0, -5), **turn)


def _shifted(transform: Transform, right: float, up: float) -> Transform:
    from matplotlib.transforms import Affine2D

    return transform + Affine2D().translate(right, up)


def arrange(axes: Axes, title: str, legend: list[tuple[Any, str]], left: float, bottom: float) -> None:
    """Add the title and the legend, and give the plot the room that remains."""
    width, height = _size(axes)
    axes.figure.text(0, 1 - 8 / height, _short(title, int(width / _LETTER / 1.1)), color=NAVY, fontweight="bold")
    top = 18
    if legend:
        labels = [_short(label, 48) for _, label in legend]
        columns = max(1, min(len(labels), int(width / (_LETTER * max(map(len, labels)) + 30))))
        place: dict[str, Any] = {
            "loc": "upper left",
            "bbox_to_anchor": (0, 1 - 12 / height),
            "borderaxespad": 0,
            "borderpad": 0,
        }
        axes.figure.legend([handle for handle, _ in legend], labels, ncols=columns, frameon=False, **place)
        top += 11 * math.ceil(len(labels) / columns)
    axes.set_position(
        (left / width, bottom / height, 1 - (left + _RIGHT) / width, max(0.2, 1 - (top + bottom) / height))
    )


def _size(axes: Axes) -> tuple[float, float]:
    return axes.figure.bbox.width, axes.figure.bbox.height


def _short(text: str, most: int) -> str:
    text = _NOT_XML.sub(" ", text)
    return text if len(text) <= most else text[: most - 1] + "…"


@contextmanager
def canvas(name: str, size: tuple[float, float]) -> Iterator[Axes]:
    """Axes under our own settings, whatever the user's are. ``name`` seeds the SVG's ids, which are else random."""
    import matplotlib as mpl
    from matplotlib.figure import Figure

    salt = hashlib.sha256(name.encode(errors="replace")).hexdigest()
    defaults: Any = {key: value for key, value in mpl.rcParamsDefault.items() if not key.startswith("backend")}
    with _DRAWING, mpl.rc_context(defaults | _STYLE | {"svg.hashsalt": salt}), warnings.catch_warnings():
        # Text stays text, so whatever shows the SVG finds a font for letters that matplotlib has none for.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        axes = Figure((size[0] / 72, size[1] / 72), dpi=72).add_axes((0, 0, 1, 1))
        # Our labels and grid lines are plain text and lines: matplotlib's own ticks are slow to make.
        axes.xaxis.set_visible(False)
        axes.yaxis.set_visible(False)
        yield axes


def as_svg(axes: Axes, title: str) -> str:
    """The bare element with its title, and without the ids that would repeat on a page of several charts."""
    from matplotlib.backends.backend_svg import FigureCanvasSVG

    figure, text = axes.get_figure(root=True), io.StringIO()
    assert figure is not None
    unstamped = dict.fromkeys(("Creator", "Date", "Format", "Type"))
    FigureCanvasSVG(figure).print_svg(text, metadata=unstamped)  # type: ignore[no-untyped-call]
    tag, _, body = text.getvalue().partition("<svg ")[2].partition(">")
    body = re.sub(r'<g id="[\w.]+_\d+"', "<g", body).replace('<g id="excluded"', '<g class="excluded"')
    body = re.sub(r"<style.*?</style>", "", body)  # its rule for * would reach every SVG on the page
    return f'<svg role="img" stroke-linejoin="round" {tag}><title>{escape(_short(title, 300))}</title>{body}'
