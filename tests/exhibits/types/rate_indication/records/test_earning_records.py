"""Policy records, earned by calendar and policy year. The expected amounts are worked by hand."""

import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.exhibits.types.rate_indication.filed import codes, messages, only_error
from tests.exhibits.types.rate_indication.records.extracts import ONE_POLICY, TERM, ZONES, column, extracts
from tests.support import calculated

CHANGED = "policy,effective_date,expiration_date,change_date,cancellation_date,units,premium"
BLOCK = "effective_date,written_through,expiration_date,exposures,premium"
YEARS, POLICY_YEARS, IN_FORCE = "calendar-years.book", "policy-years.book", "in-force.book"


def test_days_are_counted_unless_months_are_asked_for():
    policies = f"{TERM}\nA,2023-07-01,2024-06-30,1,366"
    by_day = calculated(extracts(policies=policies, earning_basis=None))
    assert column(by_day, YEARS, "earned_premium") == pytest.approx([184, 182])
    assert column(calculated(extracts(policies=policies)), YEARS, "earned_premium") == pytest.approx([183, 183])


def test_a_cancellation_is_written_when_cover_stops_and_belongs_to_its_terms_year():
    result = calculated(extracts(policies=f"{CHANGED}\nA,2023-07-01,2024-06-30,,2024-03-31,2,1200"))
    assert column(result, YEARS, "written_premium") == pytest.approx([1200, -300])
    assert column(result, YEARS, "earned_exposures") == pytest.approx([1, 0.5])
    assert column(result, YEARS, "unearned_premium") == pytest.approx([600, 0])
    assert column(result, POLICY_YEARS, "written_premium") == pytest.approx([900, 0])
    assert column(result, IN_FORCE, "policies") == [1, 0]


def test_an_endorsement_changes_the_full_term_premium_in_force_and_an_audit_is_earned_at_once():
    policies = f"""{CHANGED}
        A,2023-04-01,2024-03-31,,,1,1200
        A,2023-04-01,2024-03-31,2023-10-01,,-1,-600
        A,2023-04-01,2024-03-31,2023-10-01,,1,900
        A,2023-04-01,2024-03-31,2024-06-15,,0,50"""
    result = calculated(extracts(policies=policies, in_force_dates=[dt.date(2023, 9, 30)]))
    assert column(result, IN_FORCE, "premium") == pytest.approx([1200, 1800, 0])
    assert column(result, YEARS, "earned_premium") == pytest.approx([600 + 450, 450 + 50])


def test_a_years_block_of_annual_policies_earns_half_in_that_year():
    result = calculated(extracts(policies=f"{BLOCK}\n2023-01-01,2023-12-31,2023-12-31,100,1000"))
    assert column(result, YEARS, "earned_exposures") == pytest.approx([50, 50])
    assert f"{IN_FORCE}/2023-12-31/policies" not in result.figures


def test_years_may_end_in_another_month_and_only_those_that_have_ended_are_experience():
    result = calculated(extracts(policies=ONE_POLICY, year_end_month=3))
    assert result.frame(YEARS)["earned_premium"].to_dict() == pytest.approx({"2024-03-31": 300, "2025-03-31": 900})
    assert list(result.exhibits["premium.book"].rows) == ["2024-03-31", "total"]


def test_extension_of_exposures_re_rates_with_the_fee_the_minimum_and_the_modification():
    policies = f"{TERM},zone,modification\nA,2024-01-01,2024-12-31,1,100,east,\nB,2024-01-01,2024-12-31,2,300,west,0.9"
    manual = {"base_rate": 100, "expense_fee": 10, "minimum_premium": 120, "on_level_method": "extension-of-exposures"}
    result = calculated(extracts(policies=policies, tables={"rating_factors": ZONES}, **manual))
    assert result["premium.book/2024-12-31/on_level"] == pytest.approx(120 + 2 * 0.9 * 160)
    assert result["reconciliation.book/misrated-terms/count"] == 2
    assert "2 of the 2 term(s)" in messages(result, "misrated-terms")
    assert result["reconciliation.book/misrated-terms/amount"] == pytest.approx(20 - 12)


def test_without_a_base_rate_later_rate_changes_give_the_current_premium():
    changes = "effective_date,change,applies_to\n2024-01-01,0.5,\n2024-06-01,0.1,in-force"
    index = "index,applies_to,period_end,factor\nlaw,rate-level,2024-12-31,1"
    tables = {"rate_changes": changes, "indexes": index}
    result = calculated(extracts(policies=ONE_POLICY, tables=tables, on_level_method="extension-of-exposures"))
    assert result[f"{YEARS}/2024-12-31/written_current_premium"] == pytest.approx(1320)
    assert {"in-force-change-as-written", "index-on-rerated-premium"} <= set(codes(result))


def test_the_premium_series_is_the_average_written_in_each_twelve_months():
    policies = f"{TERM}\nA,2023-01-01,2023-12-31,1,100\nB,2023-12-01,2024-11-30,1,100\nC,2024-12-01,2025-11-30,2,260"
    assert column(calculated(extracts(policies=policies)), "trend.book-premium", "actual")[:5] == [100] * 4 + [130]
    assert "trend.book-premium" not in calculated(extracts(policies=policies, premium_trend=0)).exhibits
    assert "trend.book-premium" not in calculated(extracts(policies=ONE_POLICY)).exhibits


@pytest.mark.parametrize(
    ("rows", "code", "words"),
    [
        ("A,2024-01-01,2025-01-01,1,100", "end-dates-doubtful", "'day-after'. The first is in row 2."),
        ("A,2024-01-01,2024-12-31,1,100\nB,2025-01-01,2025-12-31,1,70", "records-left-out", "70). See row 3."),
        ("A,2024-01-01,2024-12-31,1,100\nA,2024-01-01,2024-12-31,1,100", "repeated-policy-rows", "100). See row 3."),
    ],
)
def test_doubtful_policy_rows_draw_a_check(rows, code, words):
    assert words in messages(calculated(extracts(policies=f"{TERM}\n{rows}")), code)
    assert code not in codes(calculated(extracts(policies=ONE_POLICY)))


@pytest.mark.parametrize(
    ("policies", "given", "words"),
    [
        (f"{TERM}\nA,2024-02-01,2024-01-31,1,100", {}, "2024-01-31 is before the effective date"),
        (f"{ONE_POLICY}\nB,2024-01-01,2024-12-31,1,", {}, "other rows of 'book' have premium"),
        (f"{ONE_POLICY}\nB,2024-01-01,2024-12-31,,5", {}, "other rows of 'book' have exposures"),
        (f"{TERM}\nA,2024-01-01,2024-12-31,,", {}, "no premium, exposures or units"),
        (f"{TERM}\nA,2025-01-01,2025-12-31,1,1", {}, "starts after 2024-12-31"),
        (f"{BLOCK}\n2023-07-01,2024-06-30,2024-06-30,1,1", {}, "lies within one year"),
        (f"policy,{BLOCK}\nA,2023-07-01,2023-07-31,2024-06-30,1,1", {}, "belongs to a single policy"),
        (ONE_POLICY, {"evaluation_date": None}, "'evaluation_date'"),
        (ONE_POLICY, {"in_force_dates": [dt.date(2025, 1, 1)]}, "after the evaluation date"),
        (ONE_POLICY, {"period_months": 3}, "summed by year"),
        (ONE_POLICY, {"tables": {"rating_factors": ZONES}}, "no column for the rating variable 'zone'"),
        (ONE_POLICY, {"tables": {"experience": "period_end,losses\n2023-12-31,5"}}, "not a year of the records"),
        (f"{TERM}\nA,2024-01-01,2024-12-31,1,", {"on_level_method": "extension-of-exposures"}, "no records give it"),
    ],
)
def test_policy_records_that_cannot_be_earned_are_refused(policies, given, words):
    assert words in only_error(extracts(policies=policies, **given)).message


def day(number):
    return "" if number is None else dt.date(2022, 1, 1) + dt.timedelta(days=number)


@st.composite
def policy_rows(draw):
    start, length = draw(st.integers(0, 1000)), draw(st.integers(0, 800))
    change, cancellation = (draw(st.none() | st.integers(start - 5, start + 900)) for _ in "12")
    dates = [day(each) for each in (start, start + length, change, cancellation)]
    return ",".join(map(str, [draw(st.sampled_from("AB")), *dates, 1, draw(st.integers(0, 5000))]))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(policy_rows(), max_size=6), st.sampled_from(["days", "months"]), st.sampled_from([6, 12]))
def test_written_premium_equals_earned_plus_unearned(rows, basis, month):
    policies = "\n".join([CHANGED, "Z,2022-01-01,2022-12-31,,,1,100", *rows])
    result = calculated(extracts(policies=policies, earning_basis=basis, year_end_month=month, premium_trend=0))
    years, policy_years = result.frame(YEARS), result.frame(POLICY_YEARS)
    unearned = (years["written_premium"] - years["earned_premium"]).cumsum()
    assert years["unearned_premium"].tolist() == pytest.approx(unearned.tolist(), abs=1e-6)
    assert (years["unearned_premium"] >= -1e-6).all()
    assert policy_years.sum().to_dict() == pytest.approx(years[policy_years.columns].sum().to_dict(), abs=1e-6)
