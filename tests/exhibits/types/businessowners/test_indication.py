"""From adjusted totals to the summary. Expected values are worked by hand."""

import datetime as dt

import pytest

from tests.exhibits.types.businessowners.small import only_finding, place, small
from tests.support import calculated, errors_of, example, example_result, no_change, value, vary, warnings_in

TWO_SEGMENTS = """
    segment,territory,coverage,current
    shop,north,walls,2.000
    inn,north,guests,1.2345
"""


def test_small_review_runs_from_experience_to_the_pages_without_a_warning():
    result = calculated(small())
    assert result.findings == ()
    assert result["net-trend.shop/total/expected_ratio"] == 1.1
    assert result["credibility/shop/earned_risks"] == 4000
    assert result["indication.shop/total/selected_change"] == pytest.approx(0.4 * 0.9 + 0.6 * 1.2 - 1)
    # North is 1.2 / 1.04 = 1.154 and walls 1 / 1.1 = 0.909: 2 × 1.08 × 1.154 × 0.909 = 2.2658.
    assert result["loss-costs.shop.walls/north/revised"] == 2.266


def test_tennessee_only_notes_the_selections_that_cannot_reach_adjusted_totals():
    result = example_result("businessowners")
    assert result.overall.value == 0.118
    assert [finding.figure.partition(".")[0] for finding in result.findings] == ["trend"] * 2 + ["expense"] * 4
    assert {finding.weight for finding in result.findings} == {"note"}


def test_partial_credibility_weighs_the_expected_ratio():
    result = calculated(small(assumptions={"shop": {"earned_risks": 250}}))
    assert result["credibility/shop/credibility"] == 0.5
    assert result["indication.shop/total/weighted_ratio"] == 1.09


def test_prior_effective_date_is_read_by_segment():
    result = calculated(small(assumptions={"shop": {"prior_effective_date": dt.date(2018, 7, 1)}}))
    assert result["net-trend.shop/total/expected_ratio"] == 1.21


def test_older_experience_is_ignored_and_a_year_without_loss_costs_is_left_out_with_a_warning():
    experience = """
        segment,period_end,loss_costs,losses
        shop,2016-12-31,1000,9000
        shop,2017-12-31,1000,1000
        shop,2018-12-31,0,700
        shop,2019-12-31,1000,1200
    """
    result = calculated(small(experience=experience, assumptions={"all": {"year_weights": [0.2, 0.2, 0.6]}}))
    assert result["indication.shop/total/experience_ratio"] == 1.15
    only_finding(result.findings, "no loss costs in the years ending 2018-12-31")


def test_two_loss_types_give_partial_ratios():
    by_type = """
        segment,period_end,loss_type,losses
        shop,2019-12-31,fire,700
        shop,2019-12-31,all-other,500
    """
    result = calculated(small(losses_by_type=by_type))
    assert result["indication.shop/2019-12-31/fire_ratio"] == 0.7
    assert result["indication.shop/2019-12-31/all_other_ratio"] == 0.5
    assert "indication.shop/2018-12-31/fire_ratio" not in result.figures


def test_no_change_keeps_the_segment_as_it_is_and_still_shows_indications():
    result = calculated(vary(example("businessowners"), no_change("indication.property/total/selected_change")))
    assert result["loss-costs.property.buildings/701/revised"] == 0.391
    assert result["loss-costs.property.buildings/701/indicated"] == 0.429  # 0.391 × 1.151 × 0.972 × 0.981
    assert result["wind-credits.property.buildings/701/credit"] == 0.137
    assert result.figure("summary/property/filed_change").text == "N.C."


def test_segment_without_experience_is_reprinted_and_left_out_of_the_summary():
    result = calculated(small(loss_costs=TWO_SEGMENTS, cells=None, assumptions={"shop": {"earned_risks": 1000}}))
    assert result.figure("loss-costs.inn.guests/north/revised").text == "1.2345"
    assert list(result.exhibits["summary"].rows) == ["shop", "total"]
    only_finding(result.findings, "'inn' has no loss costs in any review year")


def test_selected_standard_of_a_segment_without_experience_does_not_stop_the_review():
    experience = example("businessowners").tables["experience"].frame.query("segment != 'payroll'")
    result = calculated(vary(example("businessowners"), experience=experience))
    assert result["summary/liability/loss_costs"] == 3_664_395 + 2_386_009


@pytest.mark.parametrize(("stated", "weight"), [(None, 1000), (77, 77)])
def test_summary_weight_without_aggregates_is_the_stated_one_or_the_latest_year(stated, weight):
    assumptions = {"shop": {"earned_risks": 1000, "multistate": True, "state_loss_costs": stated}}
    result = calculated(small(loss_costs=TWO_SEGMENTS, cells=None, assumptions=assumptions))
    assert result["summary/shop/loss_costs"] == weight
    assert ("by its multistate loss costs" in warnings_in(result)) == (stated is None)


@pytest.mark.parametrize(
    ("assumptions", "share"),
    [({}, 0.35), ({"wind_step": 0}, 0.325), ({"wind_max": 0.2}, 0.2), ({"wind_min": 0.5}, 0.5)],
)
def test_wind_share_goes_to_the_nearest_step_within_its_bounds(assumptions, share):
    wind = "segment,coverage,losses\nshop,walls,416\nshop,stock,0"
    result = calculated(small(wind_losses=wind, assumptions={"walls": assumptions}))
    assert result["wind-share.shop/walls/ratio"] == 416 / 1280
    assert result["wind-share.shop/walls/selected_share"] == share
    assert result["wind-credits.shop.walls/north/credit"] == pytest.approx(2.266 * share, abs=0.0005)


def test_other_loss_costs_are_reprinted_as_text():
    result = example_result("businessowners")
    page = result.exhibits["other-loss-costs.2"]
    assert page.manual
    assert page.cells["1", "column_1"] == "6.000"
    assert not [address for address in result.figures if "other" in address.partition("/")[0]]


def test_components_without_weights_count_equally_with_a_warning():
    components = "component,segment,loss_type\nfire,shop,fire\ntheft,shop,theft"
    result = calculated(small(components=components))
    assert result["net-trend.shop/none/loss_factor"] == 1.05
    assert place(only_finding(result.findings, "all count equally")) == ("components", 2, "losses")
    only_finding(result.findings, "no trend series 'theft-severity'")


YEARS = "segment,period_end,loss_costs,losses\n"


@pytest.mark.parametrize(
    ("changes", "text", "where"),
    [
        ({"experience": None}, "No segment has experience", ("experience", None, "")),
        ({"experience": YEARS + "shop,2019-12-31,1000,"}, "but no losses", ("experience", 2, "losses")),
        ({"experience": YEARS + "shop,2019-12-31,0,5"}, "No segment has loss", ("experience", None, "loss_costs")),
        (
            {"experience": YEARS + "shop,2019-09-30,9,9\nshop,2019-12-31,9,9"},
            "overlap",
            ("experience", None, "period_end"),
        ),
        (
            {"components": "component,segment,loss_type\nfire,shed,fire"},
            "no component",
            ("components", None, "segment"),
        ),
        ({"components": "component,segment,loss_type,index\nfire,shop,fire,cpi"}, "cpi", ("components", 2, "index")),
        ({"other_loss_costs": "table,row,column,current\na,b,c,1\na,b,c,2"}, "same", ("other_loss_costs", 3, "column")),
        ({"assumptions": {"all": {"year_weights": "by-claims"}}}, "by-claims", ("assumptions", None, "year_weights")),
    ],
)
def test_unusable_input_is_an_error_that_names_its_place(changes, text, where):
    assert place(only_finding(errors_of(small(**changes)), text)) == where


def test_wind_share_above_the_whole_loss_cost_is_refused():
    review = vary(example("businessowners"), value("wind-share.property/buildings/selected_share", 35))
    assert "35% is 0.35" in errors_of(review)[0].remedy


def test_segment_without_risks_takes_its_expected_ratio_and_says_so():
    result = calculated(small(cells=None))
    assert (result["credibility/shop/earned_risks"], result["credibility/shop/credibility"]) == (0, 0)
    assert result["indication.shop/total/indicated_change"] == pytest.approx(0.1)  # a year of 10% loss trend
    assert "earned_risks" in only_finding(result.findings, "no earned risks").remedy
