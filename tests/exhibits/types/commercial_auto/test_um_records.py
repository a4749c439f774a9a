"""Uninsured motorists losses from claims, and the weights that let the summary follow the Rule 97 pages."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from tests.support import calculated, errors_of, make_review, no_change, value, vary

CLAIMS = "segment,occurrence,period_end,loss,alae\n"
EXPOSURES = "segment,period_end,form,limit,exposures\n"
CELL = "loss-costs.um.split-bi/50000-100000"

# The cells and the selected changes are those of the Tennessee trucks. A year that ends in December 2021 is trended
# for 2.5 years, so 3.7% gives a factor of 1.095.
REVIEW = make_review(
    "commercial-auto",
    {
        "all": {"effective_date": dt.date(2023, 1, 1), "tail_factor": 1},
        "um": {"claim_trend": "injuries", "per_person_limit": 25_000, "per_occurrence_limit": 50_000},
    },
    [
        value("trend.injuries/selected/annual_change", 0.037),
        value("indication.um/total/selected_change", 0.15),
        value("indication.uim/total/selected_change", -0.412),
    ],
    segments="segment,method\num,pooled\nuim,cape-cod",
    experience="segment,period_end,loss_costs,losses,claims\num,2021-12-31,,,\nuim,2021-09-30,,200,1",
    trend_points="series,period_end,amount\ninjuries,2020-12-31,100\ninjuries,2021-12-31,104",
    um_loss_costs="""
        segment,uim_segment,form,limit,current,um_factor,fixed
        um,uim,split-bi,25000-50000,6.40,1,0
        um,uim,split-bi,50000-100000,11.32,1.27,0
        um,uim,split-pd,15000,2.00,0,2.00
    """,
    um_claims=CLAIMS + "um,A,2021-12-31,24000,3000\num,A,2021-12-31,20000,\num,A,2021-12-31,10000,",
    um_exposures=EXPOSURES
    + "um,2021-12-31,split-bi,50000-100000,100\num,2021-12-31,split-pd,15000,400\n"
    + "um,2021-09-30,split-bi,50000-100000,90",
    summary_lines="segment,loss_costs\num,\nuim,",
)


def blocking(result):
    return [finding.code for finding in result.findings if finding.weight == "blocks"]


def filed(result):
    return tuple(result.figures[f"summary/{line}/filed_change"] for line in ("um", "uim"))


@pytest.fixture(scope="module")
def result():
    return calculated(REVIEW)


def test_worked_example_of_one_occurrence(result):
    row = result.exhibits["um-claims.um"].frame().loc["2021-12-31"]
    assert row[["trend_factor", "reported", "losses", "claims"]].tolist() == [1.095, 57_000, 53_285, 3]
    assert result.figures["losses.um/2021-12-31/trended"] == 53_285
    assert result.figures["indication.um/2021-12-31/claims"] == 3
    assert "no-trend" not in [finding.code for finding in result.findings if finding.row == 2]


def test_random_claims_agree_with_a_longhand_calculation():
    random = np.random.default_rng(3)
    claims = pd.DataFrame(
        {
            "segment": "um",
            "occurrence": random.integers(0, 60, 300).astype(str),  # the two years use the same numbers
            "period_end": random.choice(["2020-12-31", "2021-12-31"], 300),
            "loss": np.round(random.lognormal(9.5, 1, 300)) * random.choice([1, 0, -0.1], 300, p=[0.9, 0.05, 0.05]),
            "alae": np.where(random.random(300) < 0.5, np.nan, 700),
        }
    )
    figures = calculated(vary(REVIEW, um_claims=claims)).figures
    for period, factor in (("2020-12-31", 1.136), ("2021-12-31", 1.095)):
        occurrences, alae, count = {}, 0, 0
        for claim in claims.fillna(0).itertuples():
            if claim.period_end == period:
                occurrences[claim.occurrence] = occurrences.get(claim.occurrence, 0) + min(claim.loss * factor, 25_000)
                alae += claim.alae * factor
                count += claim.loss > 0
        losses = sum(min(amount, 50_000) for amount in occurrences.values()) + alae
        assert figures[f"um-claims.um/{period}/losses"] == round(losses)
        assert figures[f"um-claims.um/{period}/claims"] == count


def test_a_severity_series_would_trend_twice_but_a_frequency_series_applies():
    (error,) = errors_of(vary(REVIEW, segments="segment,method,severity\num,pooled,injuries\nuim,cape-cod,"))
    assert (error.table, error.column) == ("segments", "severity")
    figures = calculated(vary(REVIEW, segments="segment,method,frequency\num,pooled,injuries\nuim,cape-cod,")).figures
    assert figures["losses.um/2021-12-31/trended"] == round(53_285 * 1.095)


def test_each_coverage_takes_the_exposures_of_its_own_periods(result):
    assert result.figures["indication.um/2021-12-31/loss_costs"] == 640  # property damage has no uninsured part
    assert result.figures["cape-cod.uim/2021-09-30/loss_costs"] == round(90 * 3.19)


def test_worked_example_of_the_weights(result):
    for line, weight, change in (("um", 813, 0.150), ("uim", 319, -0.411)):
        assert result.figures[f"um-weights.um/{line}/loss_costs"] == pytest.approx(weight)
        assert result.figures[f"summary/{line}/loss_costs"] == pytest.approx(weight)
        assert round(result.figures[f"summary/{line}/filed_change"], 3) == change
    assert blocking(result) == []


@pytest.mark.parametrize(
    ("selection", "changes"),
    [
        (no_change(f"{CELL}/selected_change"), (0, 0)),
        (value(f"{CELL}/revised", 11.32 * 1.1), (0.1, 0.1)),
        (value(f"{CELL}/uim", 3.19), (1.22 / 8.13, 0)),
        (value("loss-costs.um.split-pd/15000/revised", 2.5), ((122 + 400 * 0.5) / 813, -1.31 / 3.19)),
    ],
)
def test_the_summary_follows_a_selection_on_a_page(selection, changes):
    result = calculated(vary(REVIEW, selection))
    assert filed(result) == pytest.approx(changes)
    assert blocking(result) == []
    assert "summary-cannot-follow" not in [finding.code for finding in result.findings]


@pytest.mark.parametrize("figure", ["um-weights.um/um/filed_change", "um-weights.um/uim/difference"])
def test_a_selection_that_parts_a_line_from_its_pages_blocks(figure):
    assert "filed-parted-from-pages" in blocking(calculated(vary(REVIEW, value(figure, 0.05))))


def test_without_weights_a_selection_on_a_page_asks_for_them():
    experience = "segment,period_end,loss_costs,losses,claims\num,2021-12-31,640,,\nuim,2021-09-30,287,200,1"
    review = vary(REVIEW, value(f"{CELL}/revised", 11.5), um_exposures=None, experience=experience)
    remedies = [each.remedy for each in calculated(review).findings if each.code == "summary-cannot-follow"]
    assert remedies
    assert all("'um_exposures'" in remedy for remedy in remedies)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"um_claims": CLAIMS + "umm,A,2021-12-31,1,"}, ("um_claims", "segment")),
        ({"um_exposures": EXPOSURES + "uim,2021-12-31,split-bi,25000-50000,1"}, ("um_exposures", "segment")),
        ({"um_exposures": EXPOSURES + "um,2021-12-31,single,25000-50000,1"}, ("um_exposures", "form")),
        ({"um_exposures": EXPOSURES + "um,2021-12-31,split-bi,15000,1"}, ("um_exposures", "limit")),
        ({"assumptions": {"um": {"claim_trend": None}}}, ("assumptions", "claim_trend")),
        ({"assumptions": {"um": {"claim_trend": "injury"}}}, ("assumptions", "claim_trend")),
        ({"assumptions": {"um": {"per_person_limit": None}}}, ("assumptions", "per_person_limit")),
    ],
)
def test_bad_input_is_named(changes, place):
    error = errors_of(vary(REVIEW, **changes))[0]
    assert (error.table, error.column) == place


@pytest.mark.parametrize(("oldest", "credibility"), [(100, 0.5), (0, 0), (None, 0)])
def test_state_development_can_require_three_years_of_losses(oldest, credibility):
    rows = ["segment,scope,period_end,age_months,losses"]
    for scope, first in (("multistate", 100), ("state", oldest)):
        for year, losses in ((2019, first), (2020, 100), (2021, 100)):
            if losses is not None:
                rows += [f"uim,{scope},{year}-09-30,12,{losses}", f"uim,{scope},{year}-09-30,24,150"]
    settings = {"uim": {"development_k": [300], "development_all_years": True}}
    figures = calculated(vary(REVIEW, assumptions=settings, triangles="\n".join(rows))).figures
    assert figures["development.uim.state/credibility/12"] == credibility
