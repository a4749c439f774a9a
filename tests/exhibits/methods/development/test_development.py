"""Development, on triangles that are worked by hand."""

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, exclude, value, vary, warnings_in

NAME = "development.t.multistate"


def review_of(rows, *selections, state=(), **settings):
    """Each row is a period's losses at 12, 24, … months, oldest first; None is a gap."""
    lines = VANS.tables["triangles"].frame.to_csv(index=False).splitlines()
    for scope, periods in (("multistate", rows), ("state", state)):
        for year, losses in enumerate(periods, start=2001):
            lines += [f"t,{scope},{year}-12-31,{12 * n},{x}" for n, x in enumerate(losses, start=1) if x is not None]
    return vary(VANS, *selections, assumptions={"t": settings}, triangles="\n".join(lines))


def developed(rows, *selections, **settings):
    return calculated(review_of(rows, *selections, **settings))


def ratios(*numbers):
    return [(100, 100 * number) for number in numbers]


@pytest.mark.parametrize(
    ("rows", "settings", "expected"),
    [
        (ratios(1.1, 1.2, 1.2, 1.5, 1.5), {}, 1.3),
        (ratios(9, 1.1, 1.2, 1.2, 1.5, 1.5), {}, 1.3),
        (ratios(1, 1.1, 1.2, 1.9), {}, 1.3),
        (ratios(1, 1.1, 1.2, 1.9), {"development_periods": 4}, 1.15),
        (ratios(1, 1.1, 1.2, 1.9), {"development_high_low": "drop-from-3"}, 1.15),
        (ratios(1, 1, 1, 1, 1, 7), {"development_periods": "all", "development_high_low": "keep"}, 2),
        ([(0, 50), (100, 150)], {}, 1.5),
        ([(0, 50), (100, 150)], {"development_average": "volume"}, 2),
        # Of the ratios tied at 1 and at 2, the older go: (300 + 150 + 800) / (300 + 100 + 400).
        ([(100, 100), (300, 300), (100, 150), (100, 200), (400, 800)], {"development_average": "volume"}, 1.5625),
    ],
)
def test_the_average(rows, settings, expected):
    assert developed(rows, **settings)[f"{NAME}/average/12"] == pytest.approx(expected)


def test_an_exclusion_draws_no_older_ratio_in():
    result = developed(ratios(9, 1, 1.1, 1.2, 1.9, 5), exclude(f"{NAME}/2006-12-31/12"))
    assert (result[f"{NAME}/average/12"], result[f"{NAME}/average-3/12"]) == pytest.approx((1.3, 1.55))


def test_a_selected_ratio_restates_its_losses_in_a_volume_average():
    result = developed([(100, 150), (300, 900)], value(f"{NAME}/2002-12-31/12", 1.1), development_average="volume")
    assert result[f"{NAME}/average/12"] == pytest.approx(1.2)


def test_a_link_with_no_ratio_is_one_with_a_warning():
    result = developed([(0, 0)])
    assert result[f"{NAME}/selected/12"] == 1
    assert "no link ratio to average" in warnings_in(result)


@pytest.mark.parametrize(("rounding", "expected"), [([], 1.0004**3), (["to-ultimate"], 1.001), (["chain"], 1.0)])
def test_rounding_of_the_factor_to_ultimate(rounding, expected):
    result = developed([[1.0004**age for age in range(4)]], development_rounding=rounding)
    assert result[f"{NAME}/to-ultimate/12"] == pytest.approx(expected, abs=1e-12)


def test_a_selected_factor_restarts_the_product():
    result = developed([(100, 200, 220)], value(f"{NAME}/to-ultimate/24", 1.5), development_rounding=["to-ultimate"])
    assert result[f"{NAME}/to-ultimate/12"] == 3


def test_the_state_is_blended_and_then_follows_the_multistate_ages():
    result = developed([(100, 120, 132)], state=[(300, 480)], development_k=[100], tail_factor=1.05)
    state = result.frame("development.t.state")
    assert state["12"][["credibility", "selected", "to-ultimate"]].tolist() == [0.75, 1.5, 1.733]  # 1.5 × 1.155
    assert state.loc["to-ultimate", "36"] == 1.05


def test_state_ages_must_begin_the_multistate_ones():
    (error,) = errors_of(review_of([(100, 120, 132)], state=[(None, 300, 480)]))
    assert (error.table, error.column) == ("triangles", "age_months")
