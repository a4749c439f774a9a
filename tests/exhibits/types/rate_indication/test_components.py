"""Indemnity, medical and ALAE as components of one segment. Every expected value is worked by hand."""

import datetime as dt

import pytest

from tests.exhibits.render.workbook.edits import nudged, silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.support import calculated, errors_of, exclude, make_review, vary, warnings_in

EXPERIENCE = """segment,period_end,premium,losses,claims,months
comp,2023-12-31,1000,,100,
comp,2024-12-31,1000,,150,
medical,2023-12-31,,200,,
medical,2024-12-31,,300,,
alae,2023-12-31,,50,,
alae,2024-12-31,,100,,
"""
# Indemnity has no rows in the experience. Its ultimate losses are 300 and 450.
TRIANGLES = """segment,scope,measure,period_end,age_months,losses
indemnity,state,,2023-12-31,12,200
indemnity,state,,2023-12-31,24,300
indemnity,state,,2024-12-31,12,300
"""
COMP = make_review(
    "rate-indication",
    {
        "all": {"effective_date": dt.date(2026, 1, 1), "full_credibility": 100},
        "comp": {"loss_components": ["indemnity", "medical"], "alae_component": "alae"},
    },
    experience=EXPERIENCE,
    triangles=TRIANGLES,
)
TOTAL = "indication.comp/total"


def comp(*selections, tables=None, **assumptions):
    return vary(COMP, *selections, assumptions=assumptions, **(tables or {}))


def test_components_add_up_against_one_premium():
    result = calculated(COMP)
    assert result.exhibits["losses.comp"].frame().to_dict("list") == {"trended": [500, 750, 1250]}
    assert result["losses.indemnity/2024-12-31/ratio"] == pytest.approx(0.45)
    assert result["losses.medical/total/ratio"] == pytest.approx(0.25)
    assert result["losses.alae/total/ratio"] == pytest.approx(0.12)
    assert result[f"{TOTAL}/loss_lae_ratio"] == pytest.approx(0.7)
    assert [name for name in result.exhibits if name.startswith("indication.")] == ["indication.comp"]
    assert list(result.exhibits["summary"].rows) == ["comp", "total"]


def test_components_follow_the_parents_review_years_and_exclusions():
    for review in (comp(comp={"review_periods": 1}), comp(exclude("indication.comp/2023-12-31/loss_ratio"))):
        result = calculated(review)
        assert result["losses.medical/total/ratio"] == pytest.approx(0.3)
        assert result[f"{TOTAL}/alae_ratio"] == 0.133


def test_a_component_reads_its_own_key_then_its_parents_then_all():
    by_year = {"comp.2024-12-31": {"ultimate_method": "cape-cod"}}
    result = calculated(comp(all={"loss_trend": 0.01}, comp={"loss_trend": 0}, medical={"loss_trend": 0.1}, **by_year))
    assert result["losses.medical/2024-12-31/trend_factor"] == pytest.approx(1.1**2.5)
    assert result["losses.indemnity/2024-12-31/trend_factor"] == 1
    assert result["losses.indemnity/2024-12-31/ultimate"] == pytest.approx(420)  # 300 + 1,000 × 0.36 / 3


def test_a_paid_tail_passes_from_the_parent():
    paid = TRIANGLES + "indemnity,state,paid,2023-12-31,12,100\nindemnity,state,paid,2024-12-31,12,100"
    tails = {"indemnity": {"tail_factor": 1.1}, "comp.paid": {"tail_factor": 3}}
    result = calculated(comp(tables={"triangles": paid}, **tails))
    assert result["losses.indemnity/2024-12-31/paid_chain_ladder"] == 300


def test_each_component_has_its_own_benefit_level_and_large_loss_load():
    tables = {
        "benefit_changes": "segment,effective_date,change,applies_to\nindemnity,2025-01-01,0.2,in-force",
        "large_losses": "segment,period_end,losses\nmedical,2024-12-31,150\nalae,2024-12-31,80",
    }
    result = calculated(comp(tables=tables, comp={"large_loss_threshold": 50}))
    # Medical is capped at 200 a year, and loaded by 100 / 400. The 30 of excess ALAE comes back likewise.
    assert result["losses.comp/2024-12-31/trended"] == pytest.approx(450 * 1.2 + 200 * 1.25)
    assert result[f"{TOTAL}/large_loss_load"] == 0
    assert result["losses.alae/total/ratio"] == pytest.approx(150 / 1400)


def test_a_segment_with_its_own_losses_may_have_an_alae_component():
    experience = "segment,period_end,premium,losses\ncomp,2024-12-31,1000,500\nalae,2024-12-31,,100"
    result = calculated(comp(tables={"experience": experience, "triangles": None}, comp={"loss_components": None}))
    assert result[f"{TOTAL}/loss_lae_ratio"] == pytest.approx(0.6)


def test_trended_present_rates_need_a_loss_trend_for_the_whole():
    partial = {"full_credibility": 1000, "prior_effective_date": dt.date(2025, 1, 1)}
    warning = "only its components have loss trends"
    assert warning in warnings_in(calculated(comp(all=partial)))
    assert warning not in warnings_in(calculated(comp(all=partial, comp={"loss_trend": 0.03})))
    assert warning not in warnings_in(calculated(COMP))


def test_one_expected_ratio_for_several_components_draws_a_check():
    shared = {"ultimate_method": "bornhuetter-ferguson", "expected_loss_ratio": 0.6}
    assert "each expects all of it" in warnings_in(calculated(comp(comp=shared)))


def test_the_workbook_follows_the_components():
    result = calculated(COMP)
    workbook = Recalculated(result)
    assert not workbook.differences(result)
    for figure in result.exhibits["data.experience"].figures():
        assert silent_faults(workbook, COMP, figure, nudged(figure.value, 1.05)) == [], figure.address


def with_rows(**rows):
    return comp(tables=rows)


@pytest.mark.parametrize(
    ("review", "message"),
    [
        (with_rows(experience=EXPERIENCE.replace("alae,2023-12-31,", "alae,2023-12-31,9")), "can have no premium"),
        (with_rows(experience=EXPERIENCE + "medical,2022-12-31,,1,,"), "which 'comp' lacks"),
        (with_rows(experience=EXPERIENCE.replace("300,,", "300,,6")), "is not as long as"),
        (with_rows(experience=EXPERIENCE.replace("medical,2024-12-31,,300,,\n", "")), "has no losses for the review"),
        (with_rows(experience=EXPERIENCE.replace("1000,,100", "1000,5,100")), "has losses of its own"),
        (with_rows(triangles=TRIANGLES + "comp,state,,2024-12-31,12,5"), "a triangle of losses of its own"),
        (with_rows(large_losses="segment,period_end,losses\ncomp,2024-12-31,5"), "large losses of its own"),
        (
            with_rows(benefit_changes="segment,effective_date,change,applies_to\ncomp,2025-01-01,0.2,written"),
            "benefit changes of its own",
        ),
        (with_rows(indexes="segment,index,applies_to,factor\ncomp,law,losses,1.1"), "loss indexes of its own"),
        (with_rows(policies="policy,segment,premium\n1,medical,100"), "no rates or expenses of its own"),
        (comp(medical={"alae_component": "alae"}), "has components of its own"),
        (comp(comp={"loss_components": ["comp"]}), "has components of its own"),
        (comp(comp={"alae_component": "medical"}), "named as a component twice"),
        (comp(comp={"loss_components": ["indemnity", "medicl"]}), "Did you mean 'medical'?"),
        (comp(all={"loss_components": ["medical"]}), "named under 'all'"),
    ],
)
def test_inputs_on_the_wrong_side_are_an_error(review, message):
    (error,) = errors_of(review)
    assert message in str(error)
