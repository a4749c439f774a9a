import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import pytest

from exhibits.figures.exhibit import Chart, Column, Series, Step
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import BLANK
from exhibits.figures.ledger import Ledger
from exhibits.figures.selection import Selection
from exhibits.render.charts import has_points, render_chart, render_waterfall
from tests.exhibits.render.samples import WATERFALL

POINTS = Chart("Points", (Series("y", "points"),))


def exhibit_of(values, selections=(), label="Change"):
    exhibit = Ledger(selections).exhibit("e", "E", Step.TREND, [Column("y", label, CHANGE, excludable=True)])
    for key, value in values.items():
        exhibit.row(key).put("y", value)
    return exhibit


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def markers(svg, group="g[@clip-path]"):
    """Where the markers within the plot are: across, and down."""
    return [
        (float(use.get("x")), float(use.get("y")))
        for use in ElementTree.fromstring(svg).findall(f".//{{*}}{group}//{{*}}use")
    ]


def test_points_stand_in_proportion_to_their_values_and_a_blank_is_left_out():
    svg = render_chart(exhibit_of({"a": 0.1, "b": BLANK, "c": 0.2, "d": 0.4}), POINTS)
    (_, a), (_, c), (_, d) = markers(svg)
    assert (a - d) / (a - c) == pytest.approx(3)
    assert {"Points", "Change", "+10%", "+40%"} < set(texts(svg))
    assert "Excluded" not in texts(svg)


def test_excluded_point_is_crossed():
    svg = render_chart(exhibit_of({"a": 0.1, "b": 0.9, "c": 0.2}, [Selection("e/b/y", "exclude")]), POINTS)
    assert markers(svg, "g[@class='excluded']") == [markers(svg)[1]]
    assert "Excluded" in texts(svg)


def test_series_can_show_values_before_selections():
    exhibit = exhibit_of({"a": 0.1, "b": 0.5}, [Selection("e/b/y", "cap", max=0.2)])
    chart = Chart("Caps", (Series("y", "points", "Before", before_selections=True), Series("y", "points", "After")))
    (_, low), (_, before), _, (_, after) = markers(render_chart(exhibit, chart))
    assert (low - before) / (low - after) == pytest.approx(4)


def test_log_axes_space_powers_evenly_and_leave_out_what_they_cannot_show():
    exhibit = exhibit_of({"0": 1, "1000": 0.1, "10000": 0.01, "100000": 0.001, "200000": 0, "open": 0.5})
    svg = render_chart(exhibit, Chart("Survival", POINTS.series, x_scale="log", y_scale="log"))
    (x1, y1), (x2, y2), (x3, y3) = markers(svg)
    assert (x3 - x2, y3 - y2) == pytest.approx((x2 - x1, y2 - y1))
    assert {"1,000", "100,000", "0.1%", "10%"} < set(texts(svg))


def test_rows_with_long_names_are_listed_down_the_side_in_full():
    names = [f"Trucks, tractors and trailers: coverage {n}" for n in range(4)]
    svg = render_chart(exhibit_of(dict(zip(names, (0.1, 0.2, 0.4, 0.3), strict=True))), POINTS)
    (x1, y1), (x2, y2), (x3, y3), _ = markers(svg)
    assert set(names) < set(texts(svg))
    assert y1 < y2 < y3
    assert (x3 - x1) / (x2 - x1) == pytest.approx(3)


@pytest.mark.parametrize("mark", ["line", "points", "bars"])
@pytest.mark.parametrize("values", [{}, {"a": BLANK}, {"a": 0}, {"a": 0.1, "b": 0.1}])
def test_empty_and_flat_series_draw(values, mark):
    exhibit, chart = exhibit_of(values), Chart("Little", (Series("y", mark),))
    assert "Little" in render_chart(exhibit, chart)
    assert has_points(exhibit, chart) == (len(values) > 1)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["<script>alert(1)</script>", r"$\frac{1$ & $x$", "_hidden", "卡车 Грузовики"])
def test_users_text_stays_text(text):
    svg = render_chart(exhibit_of({text: 0.1}, label=text), Chart(text, POINTS.series * 2, text))
    assert texts(svg).count(text) == 5  # the title, both axes, and twice in the legend
    assert "<script" not in svg


def test_same_chart_is_the_same_from_any_thread_and_under_any_settings():
    import matplotlib as mpl

    exhibit = exhibit_of({"a": 0.1, "b": 0.2})
    alone = render_chart(exhibit, POINTS)
    with mpl.rc_context({"text.usetex": True, "axes.facecolor": "black"}), ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: render_chart(exhibit, POINTS), range(6))) == {alone}


def test_waterfall_labels_both_indications_and_each_step():
    labels = {"Prior indication", "+5.0%", "New data", "+18.0%", "Trend", "-3.0%", "This indication", "+20.0%"}
    assert labels < set(texts(render_waterfall(WATERFALL)))


def test_importing_the_renderers_loads_neither_matplotlib_nor_typst():
    code = "import sys, exhibits.render.pdf; sys.exit('matplotlib' in sys.modules or 'typst' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
