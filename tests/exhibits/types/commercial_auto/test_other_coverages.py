"""Medical payments, non-ownership, and uninsured and underinsured motorists, beyond the published figures."""

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, errors_of, example, example_result, exclude, no_change, value, vary, warnings_in

MEDPAY = vary(
    VANS,
    assumptions={"all": {"medpay_tempering": 0.05}},
    medpay_segments="""
        segment,base,limit,triangle,current_relativity,summary_line
        medpay-2000,vans,2000,medpay-2000,0.02,medpay
        medpay-500,vans,500,medpay-500,0.01,medpay
        medpay-1000,vans,1000,medpay-1000,0.01,medpay
    """,
    medpay_experience="""
        segment,period_end,exposures,loss_costs,losses,claims
        medpay-500,2021-12-31,10,1000,68,1
        medpay-1000,2021-12-31,10,1000,1030,1
        medpay-2000,2021-12-31,10,1000,1550,1
    """,
    summary_lines="segment,loss_costs,indicated_change,selected_change\nvans,,,\nmedpay,1000,0.2,0.2",
)
CLAIMS = """
    claim,base,jurisdiction,accident_date,period_end,age_months,limit,loss,alae
    a,vans,tn,2021-01-01,2021-12-31,12,2000,100,
    a,vans,tn,2021-01-01,2021-12-31,24,2000,900,50
    b,vans,tn,2021-01-01,2021-12-31,24,500,0,
    c,vans,fl,2021-01-01,2021-12-31,24,2000,900,50
"""
FROM_CLAIMS = vary(
    MEDPAY,
    assumptions={"all": {"medpay_trend": 0.02}},
    medpay_trends="jurisdiction,trend,credibility,loss_date\ntn,0.036,0.5,2026-01-01",
    medpay_claims=CLAIMS,
)
LIMITS = (500, 1000, 2000)


def by_limit(result, address):
    return [result[address.format(limit)] for limit in LIMITS]


def test_a_medpay_year_without_business_adds_nothing():
    experience = """
        segment,period_end,exposures,loss_costs,losses,claims
        medpay-500,2020-12-31,0,0,0,0
        medpay-500,2021-12-31,10,1000,68,1
        medpay-1000,2021-12-31,10,1000,1030,1
        medpay-2000,2021-12-31,10,1000,1550,1
    """
    result = calculated(vary(MEDPAY, medpay_experience=experience))
    assert result["indication.medpay-500/total/indicated_change"] == pytest.approx(68 / 1000 - 1)


def test_tempering_moves_toward_zero_and_never_past_it():
    changes = by_limit(calculated(MEDPAY), "indication.medpay-{}/total/selected_change")
    assert changes == pytest.approx([-0.882, 0, 0.5])


def test_loss_costs_stay_above_zero_and_rise_with_the_limit():
    result = calculated(MEDPAY)
    assert by_limit(result, "loss-costs.medpay-{}/1/current") == [1, 2, 3]  # 100 × the relativities gives 1, 1, 2
    assert by_limit(result, "loss-costs.medpay-{}/1/revised") == [1, 2, 3]  # 101 × 0.0012, 0.01, 0.03 gives 0, 1, 3
    assert by_limit(result, "loss-costs.medpay-{}/01/revised") == [1, 5, 16]


def test_a_frozen_limit_stays_although_liability_moves():
    result = calculated(vary(MEDPAY, no_change("indication.medpay-2000/total/selected_change")))
    assert (result["loss-costs.medpay-2000/01/revised"], result["loss-costs.medpay-2000/01/indicated"]) == (8, 11)


def test_a_selection_that_breaks_the_rise_draws_a_warning():
    assert "no higher than" in warnings_in(calculated(vary(MEDPAY, value("loss-costs.medpay-2000/01/revised", 5))))


def test_exposures_re_rate_the_summary_line():
    assert calculated(MEDPAY).figure("summary/medpay/selected_change").entered
    exposures = "segment,territory,exposures\nmedpay-500,01,3\nmedpay-2000,01,1"
    line = calculated(vary(MEDPAY, medpay_exposures=exposures)).figure("summary/medpay/selected_change")
    assert (line.value, line.entered) == (-0.05, False)  # (3 × 1 + 16) / (3 × 4 + 8)


def test_an_entered_line_is_zero_once_all_its_segments_are_frozen():
    frozen = [no_change(f"indication.medpay-{limit}/total/selected_change") for limit in LIMITS]
    assert calculated(vary(MEDPAY, *frozen[:2]))["summary/medpay/selected_change"] == 0.2
    assert calculated(vary(MEDPAY, *frozen))["summary/medpay/selected_change"] == 0


def test_a_territory_without_a_factor_is_named():
    result = calculated(vary(MEDPAY, medpay_territories="base,territory,factor\nvans,01,2\nvans,02,1"))
    assert result["loss-costs.medpay-2000/01/relativity"] == 0.06
    assert "no medical payments factor for 1," in warnings_in(result)


def test_a_claim_is_limited_trended_and_limited_again():
    result = calculated(FROM_CLAIMS)
    at_24_months = by_limit(result, "triangle.medpay-{}.multistate/2021-12-31/24")
    # Five years would give 1,083.26 at 2,000; the 1,826 days to the loss date are a quarter of a day less.
    assert at_24_months == pytest.approx([550, 1050, (1083.26 - 50) / 1.028 ** (0.25 / 365.25) + 50], abs=0.005)
    assert by_limit(result, "indication.medpay-{}/2021-12-31/losses") == [550, 1050, 1083]
    assert by_limit(result, "indication.medpay-{}/2021-12-31/claims") == [1, 1, 1]
    assert "claims of fl are left out" in warnings_in(result)


def test_a_selected_state_trend_reaches_the_claims():
    result = calculated(vary(FROM_CLAIMS, value("medpay-trend/tn/weighted", 0)))
    assert by_limit(result, "indication.medpay-{}/2021-12-31/losses") == [550, 950, 950]


def test_a_claim_twice_at_one_age_is_refused():
    (error,) = errors_of(vary(FROM_CLAIMS, medpay_claims=CLAIMS + "b,vans,tn,2021-01-01,2021-12-31,24,500,7,"))
    assert (error.table, error.row, error.column) == ("medpay_claims", 6, "claim")


def test_only_medical_payments_and_non_ownership_lines_stay_entered():
    lines = example_result("commercial-auto").exhibits["summary"].column("selected_change")
    assert [line.row for line in lines if line.entered] == [
        "ttt-medpay",
        "ppt-medpay",
        "public-medpay",
        "non-ownership",
    ]


def test_policies_re_rate_non_ownership():
    classes = "class,min_employees,max_employees,current,intermediate,policies\nb,10,,100,150,1\na,0,9,48,24.67,10"
    result = calculated(vary(example("commercial-auto"), non_ownership_classes=classes))
    # At the published +100.3%: 49 and 300, so (490 + 300) / (480 + 100).
    assert result["summary/non-ownership/selected_change"] == 0.362
    assert result["loss-costs.non-ownership/b/current_relativity"] == pytest.approx(100 / 48)


def test_an_excluded_year_leaves_the_cape_cod_ratio():
    review = vary(
        VANS,
        exclude("indication.uim/2019-12-31/experience_ratio"),
        assumptions={"vans": {"full_credibility": None, "year_weights": None}},
        segments="segment,method,part_of\nuim,cape-cod,\nvans,,uim",
        experience="""
            segment,period_end,loss_costs,losses
            vans,2019-12-31,1000,9000
            vans,2020-12-31,1000,700
            vans,2021-12-31,1200,500
        """,
        triangles="""
            segment,scope,period_end,age_months,losses
            vans,state,2019-12-31,24,1
            vans,state,2020-12-31,12,500
            vans,state,2020-12-31,24,600
            vans,state,2021-12-31,12,550
        """,
    )
    result = calculated(review)
    assert result["indication.uim/total/cape_cod_ratio"] == pytest.approx(0.6)  # 1,200 / (1,000 + 1,200 / 1.2)
    assert result["indication.uim/2021-12-31/ultimate"] == pytest.approx(620)
    assert result["summary/vans/selected_change"] == pytest.approx(-0.4)


def test_rule_97_follows_both_selected_changes():
    chosen = value("indication.ppt-um/total/selected_change", 0.5), no_change("indication.uim/total/selected_change")
    result = calculated(vary(example("commercial-auto"), *chosen))
    assert result["loss-costs.ppt-um.split-bi/25000-50000/revised"] == 12.36  # 8.24 × 1.5
    page = result.frame("loss-costs.ppt-um.split-pd")
    assert (page["revised"] - page["current"]).tolist() == pytest.approx((page["um"] / 3).tolist(), abs=0.01)
