"""The core of a review, on data that is worked by hand."""

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, cap, errors_of, example, exclude, no_change, value, vary, warnings_in

SELECTED = "indication.vans/total/selected_change"


def column(result, exhibit, name):
    return [figure.value for figure in result.exhibits[exhibit].column(name)]


def test_indication_with_december_years():
    result = calculated(VANS)
    # 700,000 × 1.1 × 1.396 and 650,000 × 1.2 × 1.1 × 1.269
    assert column(result, "losses.vans", "trended") == [1_074_920, 1_088_802]
    # 0.4 × 1.075 + 0.6 × 1.089 = 1.083; Z = √(400 / 1600); two years at 10% give 1.21; 1.1465 rounds up.
    assert result["indication.vans/total/experience_ratio"] == 1.083
    assert result["indication.vans/total/credibility"] == 0.5
    assert result["indication.vans/total/expected_ratio"] == 1.21
    assert result[SELECTED] == pytest.approx(0.147)
    assert [finding.code for finding in result.findings] == ["no-tail"]


def test_territories_01_and_1_are_rated_apart():
    result = calculated(VANS)
    # Ratios 1.2, 0.8, 0.8 average 1; the last has Z = 0.5, so 0.9; the off-balance is 1.02.
    assert column(result, "relativities.vans.territory", "balanced") == [1.176, 0.784, 0.882]
    # 400 × 1.349, 250 × 0.899 and 100 × 1.012
    assert column(result, "loss-costs.vans", "revised") == [540, 225, 101]
    assert result["loss-costs.vans/total/filed_change"] == pytest.approx(0.5 * 0.35 - 0.3 * 0.1 + 0.2 * 0.01)


def test_a_derived_class_moves_with_its_base_and_its_relativity():
    result = calculated(VANS)
    assert column(result, "loss-costs.shuttles", "current") == [600, 375, 150]
    assert column(result, "loss-costs.shuttles", "revised") == [1080, 450, 202]


def test_entered_lines_are_marked_and_weigh_in_the_total():
    result = calculated(VANS)
    assert result.figure("summary/trailers/selected_change").entered
    assert not result.figure("summary/vans/selected_change").entered
    assert result["summary/total/indicated_change"] == pytest.approx(0.8 * 0.147 + 0.2 * 0.3)
    assert result.overall.value == pytest.approx(0.8 * 0.147 + 0.2 * 0.1)


def test_a_cap_is_made_up_by_the_other_territories():
    result = calculated(vary(VANS, cap("loss-costs.vans/*/selected_change", high=0.25)))
    # 0.5 × 1.25 + B × (0.3 × 0.9 + 0.2 × 1.01) = 1.147
    assert result["loss-costs.vans/total/build_back"] == pytest.approx(0.522 / 0.472)
    assert column(result, "loss-costs.vans", "revised") == [500, 249, 112]


def test_a_change_that_the_caps_put_out_of_reach_is_reported():
    result = calculated(vary(VANS, cap("loss-costs.vans/*/selected_change", -0.1, 0.1)))
    assert column(result, "loss-costs.vans", "revised") == [440, 275, 110]
    assert result["loss-costs.vans/total/build_back"] == pytest.approx(1.1 / 0.9)  # the least that reaches every cap
    assert (result[SELECTED], result["summary/vans/filed_change"]) == pytest.approx((0.147, 0.1))
    assert "out of reach" in warnings_in(result)


def test_a_cap_that_does_not_bind_builds_nothing_back():
    result = calculated(vary(VANS, cap("loss-costs.vans/*/selected_change", -0.5, 0.5)))
    assert result["loss-costs.vans/total/build_back"] == 1


def test_no_change_freezes_the_pages_and_a_value_of_zero_does_not():
    frozen, zero = calculated(vary(VANS, no_change(SELECTED))), calculated(vary(VANS, value(SELECTED, 0)))
    assert column(frozen, "loss-costs.vans", "revised") == [400, 250, 100]
    assert column(frozen, "loss-costs.shuttles", "revised") == [600, 375, 150]
    assert column(frozen, "loss-costs.vans", "indicated") == [540, 225, 101]
    assert frozen.figure("summary/vans/selected_change").text == "N.C."
    assert column(zero, "loss-costs.vans", "revised") == [470, 196, 88]


@pytest.mark.parametrize(
    "selection", [value("loss-costs.vans/01/revised", 999), no_change("loss-costs.vans/01/selected_change")]
)
def test_a_selection_under_no_change_has_no_effect_and_says_so(selection):
    result = calculated(vary(VANS, no_change(SELECTED), selection))
    assert result["loss-costs.vans/01/revised"] == 400
    assert "an N.C. freezes" in warnings_in(result)


def test_a_selection_on_the_summary_moves_no_loss_cost_and_says_so():
    result = calculated(vary(VANS, value("summary/vans/selected_change", 0.5)))
    assert column(result, "loss-costs.vans", "revised") == [540, 225, 101]
    assert "changes only what is reported" in warnings_in(result)


def test_an_excluded_year_leaves_the_ratio_and_the_claims():
    result = calculated(vary(VANS, exclude("indication.vans/2020-12-31/experience_ratio")))
    assert result["indication.vans/2020-12-31/experience_ratio"] == 1.075
    assert (result["indication.vans/total/experience_ratio"], result["indication.vans/total/claims"]) == (1.089, 220)


@pytest.mark.parametrize(
    ("full", "three_year", "weights"),
    [(199, 0, [0.3, 0.7]), (200, 199, [0.3, 0.5]), (200, 200, [0.25, 0.3])],
)
def test_claims_on_a_threshold_take_the_longer_period(full, three_year, weights):
    settings = {"year_weights": "by-claims", "full_credibility": full, "three_year_claims": three_year}
    assert column(calculated(vary(VANS, assumptions={"vans": settings})), "indication.vans", "weight") == weights


def test_core_figures_need_nothing_from_the_other_coverages():
    review = example("commercial-auto")
    other = [name for name in review.tables if name.startswith(("medpay", "non_ownership", "um_", "model_"))]
    other.append("segment_classes")  # which names the medical payments pages
    core = calculated(vary(review, **dict.fromkeys(other)))
    assert round(core["summary/total/selected_change"], 3) == 0.013


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        (
            {"experience": "segment,period_end,loss_costs,losses,claims\nvans,2021-12-31,0,1,1"},
            ("experience", 2, "loss_costs"),
            "a positive amount",
        ),
        (
            {"experience": "segment,period_end,loss_costs,losses,claims\nvans,2021-12-31,1,,1"},
            ("experience", 2, "losses"),
            "empty",
        ),
        (
            {"experience": "segment,period_end,loss_costs,losses,claims\nvans,2018-12-31,1,1,1"},
            ("triangles", None, "period_end"),
            "2018-12-31",
        ),
        ({"trend_points": None}, ("segments", 2, "severity"), "has no points"),
        ({"expenses": None}, ("expenses", None, ""), "no ratio to average"),
        ({"segments": None}, ("segments", None, ""), "missing"),
        ({"derived_loss_costs": "segment,base,relativity\nx,van,2"}, ("derived_loss_costs", 2, "base"), "'vans'?"),
    ],
)
def test_bad_input_is_named_with_its_remedy(tables, place, words):
    (error,) = errors_of(vary(VANS, **tables))
    assert (error.table, error.row, error.column) == place
    assert words in str(error)
    assert error.remedy


def test_a_value_stands_in_for_missing_expense_data():
    result = calculated(vary(VANS, value("expense.general/selected/ratio", 0.1), expenses=None))
    assert result[SELECTED] == pytest.approx(0.147)


@pytest.mark.parametrize(
    ("segment", "column", "name"),
    [
        ("ttt-liability", "severity", "bi-severity"),
        ("ttt-bi", "ocn", "ttt-otc-ocn"),
        ("ttt-uim", "expense_segment", "pd"),
    ],
)
def test_what_is_named_in_a_row_that_does_not_use_it_draws_a_warning(segment, column, name):
    segments = example("commercial-auto").tables["segments"].frame.astype(object)
    segments.loc[segments["segment"] == segment, column] = name
    warnings = warnings_in(calculated(vary(example("commercial-auto"), segments=segments)))
    assert f"'{name}' has no effect in the row of '{segment}'." in warnings
