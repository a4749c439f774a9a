"""Factors by occurrence limit, from given severity. The expected numbers are worked by hand or by quadrature."""

import math

import pytest
from scipy.integrate import quad

from tests.exhibits.types.increased_limits.cases import TABLES, frame_of, small, tennessee
from tests.support import calculated, example_result, exclude, value, warnings_in


def test_factor_is_total_cost_over_that_at_the_basic_limit():
    result = calculated(small())
    factors = result.frame("factors.a")
    assert factors["las"].tolist() == [632, 865, 950, 982]
    assert factors["ulae"].tolist() == [83, 107, 115, 118]  # 106.5 rounds up
    assert factors["total_cost"].tolist() == [915, 1172, 1265, 1300]
    assert factors["indicated_factor"].tolist() == [1, 1.28, 1.38, 1.42]
    assert result["summary/total/indicated_change"] == pytest.approx(1.245 / 1.2 - 1)
    assert result.findings == ()


def test_without_manual_cells_the_factors_are_the_filed_page():
    assert calculated(small()).exhibits["factors.a"].manual == {"selected_factor": "current_factor"}


def test_risk_loads_agree_with_moments_found_by_quadrature():
    a, c, d, nbar_a, nbar_c, scale = 0.03, 0.02, 1.5, 40, 90, 0.01
    risk = {"risk_a": a, "risk_c": c, "risk_d": d, "nbar_a": nbar_a, "nbar_c": nbar_c}
    result = calculated(small(assumptions={"all": {"risk_lambda": scale}, "a": risk}))

    def expected(function):
        return (function(700) + 4 * function(1000) + function(1300)) / 6  # √(3a) is 0.3

    def first(limit, mean):
        return quad(lambda x: math.exp(-x / mean), 0, limit)[0]

    def between(limit):
        together = expected(lambda mean: first(2000, mean) * first(limit, mean))
        apart = expected(lambda mean: first(2000, mean)) * expected(lambda mean: first(limit, mean))
        return c * nbar_c * together + nbar_a * (together - apart)

    second = expected(lambda mean: quad(lambda x: 2 * x * math.exp(-x / mean), 0, 2000)[0])
    process = scale * (second + d * expected(lambda mean: first(2000, mean) ** 2))
    parameter = 2 * scale * (between(1000) + 2 * between(2000) + between(4000)) / 4
    assert result["factors.a/2000/process_risk"] == round(process)
    assert result["factors.a/2000/parameter_risk"] == round(parameter)


def test_lambda_is_solved_for_the_target_unless_it_is_given():
    assert example_result("increased-limits")["risk-load/total/lambda"] == 1.591e-7
    solved = calculated(tennessee(assumptions={"all": {"risk_lambda": None}}))
    assert solved["risk-load/total/lambda"] == solved["risk-load/total/lambda_for_target"] == 2.5264e-7
    assert solved["summary/total/risk_load_effect"] == pytest.approx(0.06, abs=0.004)


def test_a_target_out_of_reach_leaves_its_lambda_blank():
    result = calculated(small(assumptions={"all": {"target_risk_ratio": 50}}))
    assert "risk-load/total/lambda_for_target" not in result.figures


def test_weights_count_only_as_shares_of_their_sum():
    review = tennessee()
    scaled = {}
    for table, column in {
        "tables": "loss_weight",
        "limits": "loss_weight",
        "severity": "weight",
        "frequency": "weight",
    }.items():
        scaled[table] = frame_of(review, table)
        scaled[table][column] *= 100
    before, after = example_result("increased-limits"), calculated(tennessee(**scaled))
    for exhibit in ("factors.table-2", "manual.table-2", "risk-load"):
        assert after.frame(exhibit).to_numpy() == pytest.approx(before.frame(exhibit).to_numpy(), nan_ok=True)
    assert after["summary/total/selected_factor"] == 1.517


def test_the_order_of_rows_changes_no_result():
    review = tennessee()
    names = ("tables", "limits", "alae_ratios", "severity", "manual")
    result = calculated(tennessee(**{name: frame_of(review, name)[::-1] for name in names}))
    for name in (f"{method}.{table}" for method in ("severity", "alae", "factors", "manual") for table in TABLES):
        assert result.frame(name).equals(example_result("increased-limits").frame(name)), name


def test_alae_average_drops_high_and_low_of_the_latest_kept_years():
    ratios = "segment,year,ratio\n" + "\n".join(f"a,{2010 + n},{r}" for n, r in enumerate([9, 0.1, 0.2, 0.4, 0.8]))

    def average(*selections):
        review = small(*selections, alae_ratios=ratios, assumptions={"a": {"alae_years": 4}})
        return calculated(review)["alae.a/average/ratio"]

    assert average() == 0.3
    assert average(exclude("alae.a/2014/ratio")) == 0.2
    assert average(exclude("alae.a/2014/ratio"), exclude("alae.a/2012/ratio")) == 0.25


def test_average_severity_follows_the_curve_when_none_is_given():
    result = calculated(small(tables="segment,loss_weight\na,1"))
    assert result["alae.a/total/average_severity"] == 836  # (632.12 + 2 × 864.66 + 981.68) / 4


def test_basic_limit_gets_a_row_although_no_table_lists_it():
    result = calculated(small(limits="segment,limit,loss_weight,current_factor\na,2000,1,1.2"))
    assert result.frame("factors.a")["selected_factor"].to_dict() == {"1000": 1, "2000": 1.28}


@pytest.mark.parametrize(
    ("selection", "reason"),
    [
        (value("trend.total-limits/selected/annual_change", 0.1), "already trended"),
        (exclude("trend.basic-limit/2012-12-31/actual"), "already trended"),
        (value("data.trend_points/total-limits.2012-12-31/amount", 30000), "already trended"),
        (value("lags.table-1/total/r1", 0.6), "already at ultimate"),
        (value("summary/table-1/factor_without_risk", 1.4), "only what is reported"),
        (value("frequency/total/mean", 0.5), "no effect"),
        (value("illustration/10000/csp", 0.5), "no effect"),
    ],
    ids=lambda each: getattr(each, "figure", ""),
)
def test_a_selection_that_can_move_no_factor_says_so_once(selection, reason):
    result = calculated(tennessee(selection))
    # A selected mean also moves the variance of counts away from the written one.
    assert [finding.selection for finding in result.findings if "risk_d" not in finding.place] == [1]
    assert reason in warnings_in(result)
    assert result.frame("manual.table-1").equals(example_result("increased-limits").frame("manual.table-1"))


def test_a_curve_far_from_the_experience_draws_a_warning():
    assert "is 26.4% away" in warnings_in(calculated(small(empirical_las="segment,limit,las\na,1000,500")))
