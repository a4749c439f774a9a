"""Zeros, benchmark links and an interim valuation, on triangles that are worked by hand. Each remedy is followed."""

import pytest

from tests.exhibits.methods.development.test_development import NAME, developed, review_of
from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, exclude, value, vary


def figures_named(result, code):
    return [finding.figure for finding in result.findings if finding.code == code]


def test_growth_from_zero_is_named_until_the_average_is_by_volume():
    rows = [(0, 50), (0, 0), (100, 150)]
    assert figures_named(developed(rows), "ratio-from-zero") == [f"{NAME}/2001-12-31/12"]
    by_volume = developed(rows, development_average="volume")
    assert (figures_named(by_volume, "ratio-from-zero"), by_volume[f"{NAME}/selected/12"]) == ([], 2)
    assert figures_named(developed(rows, value(f"{NAME}/selected/12", 2)), "ratio-from-zero") == []


@pytest.mark.parametrize("last", [0, -5])
@pytest.mark.parametrize("remedy", [value(f"{NAME}/selected/24", 1), exclude(f"{NAME}/2001-12-31/24")])
def test_a_factor_of_zero_or_less_is_named_at_its_cause(last, remedy):
    rows = [(10, 15, last), (100, 150)]
    assert figures_named(developed(rows), "development-not-positive") == [f"{NAME}/selected/24"]
    mended = developed(rows, remedy)
    assert (figures_named(mended, "development-not-positive"), mended[f"{NAME}/to-ultimate/12"]) == ([], 1.5)


def test_links_selected_past_the_triangle_come_before_the_tail():
    links = value(f"{NAME}/selected/24", 1.2), value(f"{NAME}/selected/36", 1.1)
    result = developed([(100, 150)], *links, tail_factor=1.05)
    assert result[f"{NAME}/to-ultimate/12"] == pytest.approx(1.5 * 1.2 * 1.1 * 1.05)
    assert result[f"{NAME}/to-ultimate/48"] == 1.05


def test_a_link_past_a_blended_state_triangle_points_to_the_multistate_one():
    review = review_of([(100, 150, 165)], value("development.t.state/selected/24", 1.2), state=[(10, 15)])
    assert "on the multistate development" in errors_of(review)[0].remedy


def test_an_interim_diagonal_gives_no_link_ratio_and_is_interpolated():
    rows = [(2019, 12, 100), (2019, 24, 200), (2019, 30, 210), (2020, 12, 100), (2020, 18, 160), (2021, 6, 40)]
    lines = [f"vans,state,{year}-12-31,{age},{losses}" for year, age, losses in rows]
    result = calculated(vary(VANS, triangles="\n".join(["segment,scope,period_end,age_months,losses", *lines])))
    assert result["development.vans.state/to-ultimate/12"] == 2
    # Half has emerged at 12 months and all at 24, so 75% at 18 months and 25% at 6.
    factors = [result[f"interim.vans/{year}-12-31/factor"] for year in (2019, 2020, 2021)]
    assert factors == pytest.approx([1, 1 / 0.75, 4])
    used = [figure.value for figure in result.all_figures() if figure.column == "development_factor"]
    assert used == pytest.approx([1 / 0.75, 4])
    assert len(figures_named(result, "interim-valuation")) == 1
