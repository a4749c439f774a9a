"""Claim records: their histories, their match to the policies, and the tables that they supply."""

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exhibits
from exhibits.inputs.cache import MemoryCache
from exhibits.types.rate_indication.records.reading import matching
from tests.exhibits.types.rate_indication.filed import codes, messages, only_error
from tests.exhibits.types.rate_indication.records.extracts import ONE_POLICY, TERM, ZONES, column, extracts
from tests.support import calculated, example, value, vary

HISTORY = "claim,accident_date,valuation_date,paid,case_reserve"
SNAPSHOTS = f"""{HISTORY}
    1,2022-05-01,2023-12-31,100,50
    1,2022-05-01,2024-12-31,180,0
    2,2023-05-01,2023-12-31,10,30
    2,2023-05-01,2024-12-31,0,0
    3,2024-05-01,2024-12-31,20,500"""
FLEET = """policy,risk,effective_date,expiration_date,change_date,cancellation_date,units,premium,zone
    A,,2023-07-01,2024-06-30,,,1,100,east
    A,,2023-07-01,2024-06-30,2024-01-01,,-1,-50,east
    A,,2023-07-01,2024-06-30,2024-01-01,,1,75,west
    B,1,2024-01-01,2024-12-31,,,1,100,east
    B,2,2024-01-01,2024-12-31,,2024-06-30,1,150,west"""
MATCHING = "policy,risk,accident_date,paid,catastrophe"
CLAIMS = {
    "A,,2023-12-31,1,": "matched",
    "A,9,2024-01-01,2,No": "matched",
    "A,,2024-07-01,4,": "not-in-force",
    "B,,2024-06-30,8,0": "ambiguous",
    "B,,2024-07-01,16,": "matched",
    "B,2,2024-06-30,32,": "matched",
    "B,2,2024-07-01,64,": "not-in-force",
    "B,3,2024-02-01,128,": "not-in-force",
    "C,,2024-02-01,256,": "no-policy",
    ",,2024-02-01,512,": "no-policy",
    "B,1,2024-02-01,1024,hail": "catastrophe",
}
ALL_CLAIMS = "\n".join([MATCHING, *CLAIMS])


def fleet(claims=ALL_CLAIMS, **settings):
    return extracts(policies=FLEET, claims=claims, tables={"rating_factors": ZONES}, premium_trend=0, **settings)


def cells_of(result, exhibit):
    return {(figure.row[:4], figure.column): figure.value for figure in result.exhibits[exhibit].figures()}


def test_a_valuation_before_the_first_snapshot_is_a_gap():
    result = calculated(extracts(claims=SNAPSHOTS, paid_amounts="cumulative"))
    reported = {("2022", "24"): 150, ("2022", "36"): 180, ("2023", "12"): 40, ("2023", "24"): 0, ("2024", "12"): 520}
    assert cells_of(result, "triangle.book.state") == reported
    assert result["triangle.book.state.paid/2022-12-31/24"] == 100
    assert column(result, "claim-years.book", "claims") == [1, 0, 1]


def test_transactions_add_up_but_a_reserve_is_a_balance():
    claims = f"""{HISTORY},alae,recoveries
        1,2023-05-01,2024-03-01,60,0,5,25
        1,2023-05-01,2023-06-01,0,90,,
        1,2023-05-01,2023-06-01,40,70,10,
        1,2023-05-01,2025-01-05,999,0,,"""
    result = calculated(extracts(claims=claims, paid_amounts="incremental"))
    assert cells_of(result, "triangle.book.state") == {("2023", "12"): 120, ("2023", "24"): 90, ("2024", "12"): 0}
    assert "1 claim row(s) are dated after" in messages(result, "records-left-out")


def test_a_loss_run_of_one_date_gives_no_triangle():
    result = calculated(extracts(claims="accident_date,paid\n2023-05-01,10\n2024-05-01,20"))
    assert "triangle.book.state" not in result.exhibits
    assert "records-give-no-triangle" in codes(result)


def test_an_uploaded_triangle_displaces_only_its_own_measure():
    triangle = "scope,period_end,age_months,losses\n" + "\n".join(
        f"state,{year}-12-31,{age},7" for year in (2022, 2023, 2024) for age in range(12, 12 * (2026 - year), 12)
    )
    result = calculated(extracts(claims=SNAPSHOTS, paid_amounts="cumulative", tables={"triangles": triangle}))
    assert result.frame("triangle.book.state").max().max() == 7
    assert "uploaded" in result.exhibits["triangle.book.state"].note
    assert result["triangle.book.state.paid/2022-12-31/24"] == 100


def test_uploaded_experience_wins_and_is_compared_with_the_records():
    tables = {"experience": "period_end,premium\n2024-12-31,1300"}
    result = calculated(extracts(policies=ONE_POLICY, claims="accident_date,paid\n2024-05-01,650", tables=tables))
    assert result["indication.book/2024-12-31/loss_ratio"] == pytest.approx(0.5)
    assert "1,300 by the uploaded experience, but 1,200 by the records" in messages(result, "inputs-disagree")
    assert "The premium comes from the uploaded experience." in result.exhibits["premium.book"].note


def test_a_claim_under_the_threshold_has_an_excess_once_it_is_trended():
    review = extracts(claims=SNAPSHOTS, paid_amounts="cumulative", large_loss_threshold=200, loss_trend=0.1)
    result = calculated(review)
    assert result["large-losses.book/2022-12-31/excess"] == pytest.approx(180 * 1.1**4.5 - 200)
    assert result["triangle.book.state/2024-12-31/12"] == 200
    untrended = calculated(vary(review, assumptions={"all": {"large_loss_basis": "untrended"}}))
    assert column(untrended, "large-losses.book", "excess") == [0, 0, 320, 320]


def test_a_paid_method_on_losses_capped_after_trend_draws_a_check():
    review = extracts(policies=ONE_POLICY, claims=SNAPSHOTS, paid_amounts="cumulative", large_loss_threshold=200)
    assert "paid-capped-otherwise" not in codes(calculated(review))
    by_paid = vary(review, assumptions={"all": {"ultimate_method": "paid-chain-ladder"}})
    assert "paid-capped-otherwise" in codes(calculated(by_paid))


@pytest.mark.parametrize("batch", [2, 1000])
def test_each_claim_goes_to_the_cover_in_force_on_its_day(batch, monkeypatch):
    monkeypatch.setattr(matching, "_MOST_PAIRS", batch)
    result = exhibits.calculate(fleet(relativity_loss_cap=20), cache=MemoryCache()).raise_for_errors()
    for outcome in matching.OUTCOMES:
        paid = [int(row.split(",")[3]) for row, expected in CLAIMS.items() if expected == outcome]
        assert result.frame("reconciliation.book").loc[outcome].tolist() == [len(paid), sum(paid)]
    # East in 2023, then east and west in 2024.
    assert column(result, "record-cells.book", "losses") == [1, 16, 2 + 20]
    assert column(result, "record-cells.book", "exposures") == pytest.approx([0.5, 1, 1])
    assert column(result, "claim-years.book", "losses") == [1, 1022]
    assert codes(result).count("unmatched-claims") == 3


def test_policy_numbers_match_without_their_leading_zeros_unless_that_is_ambiguous():
    policies = "\n".join([TERM, *(f"{number},2024-01-01,2024-12-31,1,100" for number in ("007", "08", "008", "AB"))])
    claims = "policy,accident_date,paid\n7.0,2024-05-01,1\nab,2024-05-01,2\n8,2024-05-01,4\n08,2024-05-01,8"
    result = calculated(extracts(policies=policies, claims=claims))
    assert result["reconciliation.book/matched/amount"] == 1 + 2 + 8
    assert result["reconciliation.book/no-policy/amount"] == 4


def test_a_policy_year_takes_only_matched_claims_and_its_written_premium():
    result = calculated(fleet(experience_basis="policy-year"))
    assert column(result, "claim-years.book", "losses") == [1 + 2, 16 + 32]
    assert column(result, "premium.book", "earned")[:2] == pytest.approx([125, 175])


def test_records_give_their_class_to_a_segment_on_bureau_loss_costs():
    tables = {"bureau_loss_costs": "class,exposures,current,loss_cost\n001,1,100,55\n002,1,100,65"}
    policies = f"{TERM},class\nA,2024-01-01,2024-12-31,1,1000,1"
    result = calculated(extracts(policies=policies, tables=tables, variable_expense_ratio=0.5))
    assert result["impact/book/filed_change"] == pytest.approx(55 * 2 / 100 - 1)


def test_a_segment_with_components_takes_only_its_premium_from_the_records():
    review = extracts(policies=ONE_POLICY, claims="policy,accident_date,paid\nA,2024-05-01,5")
    components = "segment,period_end,losses\nmedical,2024-12-31,600"
    result = calculated(vary(review, assumptions={"book": {"loss_components": ["medical"]}}, experience=components))
    assert result["indication.book/total/loss_ratio"] == pytest.approx(0.5)


def test_records_cannot_be_those_of_a_component():
    review = vary(
        extracts(policies=ONE_POLICY),
        assumptions={"whole": {"loss_components": ["book"]}},
        experience="segment,period_end,premium\nwhole,2024-12-31,600",
    )
    assert "is a component of 'whole'" in only_error(review).message


def test_the_policies_in_force_join_those_uploaded_for_another_segment():
    policies = f"{TERM}\nA,2024-10-01,2025-03-31,1,300\nB,2024-01-01,2024-06-30,1,999"
    changes = [value(f"indication.{segment}/total/selected_change", 0.1) for segment in ("book", "other")]
    result = calculated(vary(extracts(*changes, policies=policies), policies="policy,segment,premium\nA,other,400"))
    assert result["impact/book/premium"] == 600
    assert (result["impact/total/policies"], result["impact/total/premium"]) == (1, 1000)


@pytest.mark.parametrize(
    ("paid_amounts", "second", "words"),
    [("cumulative", 5, "have less paid"), ("incremental", 100, "repeat the payment")],
)
def test_payments_that_look_like_the_other_kind_draw_a_check(paid_amounts, second, words):
    claims = f"{HISTORY}\n1,2023-05-01,2023-12-31,100,0\n1,2023-05-01,2024-12-31,{second},0"
    assert words in messages(calculated(extracts(claims=claims, paid_amounts=paid_amounts)), "paid-amounts-doubtful")


@pytest.mark.parametrize(
    ("claims", "given", "words"),
    [
        (f"{HISTORY}\n1,2024-05-01,2024-04-30,1,0", {}, "before the accident date"),
        (SNAPSHOTS, {}, "'paid_amounts' is needed"),
        (f"{SNAPSHOTS}\n3,2024-05-01,,25,0", {"paid_amounts": "cumulative"}, "'3' has two cumulative rows"),
        (SNAPSHOTS, {"evaluation_date": dt.date(2024, 12, 30)}, "must end a month"),
        (SNAPSHOTS, {"experience_basis": "policy-year"}, "no policy records"),
    ],
)
def test_claim_records_that_cannot_be_read_are_refused(claims, given, words):
    assert words in only_error(extracts(claims=claims, **given)).message


def test_claims_that_are_all_later_leave_no_losses():
    result = calculated(fleet(f"{MATCHING}\nA,,2025-02-01,5,"))
    assert column(result, "claim-years.book", "losses") == [0, 0]


claim_rows = st.tuples(
    st.sampled_from(["A", "B", "C", ""]),
    st.sampled_from(["", "1", "2", "3"]),
    st.dates(dt.date(2023, 1, 1), dt.date(2024, 12, 31)),
    st.integers(0, 900),
    st.sampled_from(["", "", "n", "wind"]),
)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.lists(claim_rows, min_size=1, max_size=12))
def test_every_claim_has_exactly_one_outcome(rows):
    claims = "\n".join([MATCHING, *(",".join(map(str, row)) for row in rows)])
    lines = calculated(fleet(claims, relativity_method="none")).frame("reconciliation.book")
    assert lines.loc[list(matching.OUTCOMES)].sum().tolist() == [len(rows), sum(row[3] for row in rows)]
    assert lines.loc["catastrophe", "count"] == sum(row[4] == "wind" for row in rows)
    assert lines.loc["in-cells", "amount"] == lines.loc["matched", "amount"]


def test_a_selection_of_a_factor_reads_no_record_again():
    def unreadable():
        raise AssertionError("The records were loaded.")

    review, cache, steps = example("rating-plan-simulated"), MemoryCache(), []
    first = exhibits.calculate(review, cache=cache, progress=lambda share, step: steps.append(step))
    assert [finding.message for finding in first.findings if finding.weight != "note"] == []
    assert any(step.startswith("Matching the claims") for step in steps)

    selected = vary(review, value("relativities.auto.territory/urban/selected", 1.2))
    for name in ("policy_records", "claim_records"):
        selected.tables[name] = exhibits.Table(name, unreadable, digest=review.tables[name].digest)
    second = exhibits.calculate(selected, cache=cache).raise_for_errors()
    assert second["impact/total/min_change"] != first["impact/total/min_change"]
