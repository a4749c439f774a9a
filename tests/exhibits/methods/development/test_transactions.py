"""Triangles from transactions. The expected amounts are added up by hand, or by a plain loop."""

import datetime as dt

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from exhibits import InputError, Review, ReviewType, Table
from exhibits.inputs.cache import MemoryCache
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development import development
from exhibits.methods.development.transactions import TRANSACTIONS
from exhibits.methods.development.triangles import TRIANGLES

KIND = ReviewType("development", "", "", development.TABLES, development.ASSUMPTIONS, development.develop)


def table(spec, rows):
    return Table.from_frame(spec, pd.DataFrame(rows, columns=[field.name for field in spec.fields]))


def developed(transactions, triangles=(), by_key=None, **assumptions):
    rows = [row if len(row) == 5 else ("book", "state", *row) for row in transactions]
    tables = {"transactions": table(TRANSACTIONS, rows), "triangles": table(TRIANGLES, list(triangles))}
    review = Review(KIND.name, assumptions={"all": assumptions, **(by_key or {})}, tables=tables)
    calc = Calculation(review, KIND, MemoryCache())
    calc.read_inputs()
    return calc, development.develop(calc)


def amounts(result, segment="book"):
    return {(str(end), age): each.value for (end, age), each in result[1].triangles[segment]["state"].losses.items()}


def test_losses_accumulate_carry_forward_and_keep_their_zeros():
    result = developed(
        [
            ("2015-03-01", "2015-12-31", 100),
            ("2015-12-31", "2017-01-01", -30),
            ("2017-01-01", "2017-02-01", 0.1),
            ("2017-01-01", "2017-03-01", 0.2),
            ("2017-01-01", "2017-04-01", -0.3),
        ],
        evaluation_date="2017-12-31",
    )
    assert amounts(result) == {
        ("2015-12-31", 12): 100,
        ("2015-12-31", 24): 100,
        ("2015-12-31", 36): 70,
        ("2016-12-31", 12): 0,
        ("2016-12-31", 24): 0,
        ("2017-12-31", 12): 0,
    }
    assert result[0].exhibits["development.book.state"]["2015-12-31"]["24"].value == 0.7
    assert result[0].exhibits["triangle.book.state"]["2015-12-31"]["36"].value == 70


def test_a_loss_on_the_day_after_a_year_end_falls_in_the_next_year():
    losses = [("2016-06-30", "2016-09-30", 1), ("2016-06-30", "2016-10-01", 2), ("2016-07-01", "2016-07-01", 4)]
    assert amounts(developed(losses, evaluation_date="2017-09-30", year_end_month=6)) == {
        ("2016-06-30", 3): 0,
        ("2016-06-30", 15): 1,
        ("2016-06-30", 27): 3,
        ("2017-06-30", 3): 4,
        ("2017-06-30", 15): 4,
    }


def test_the_end_of_february_is_valued_on_the_leap_day():
    result = developed([("2015-05-01", "2016-02-29", 5)], evaluation_date="2017-02-28", year_end_month=2)
    assert amounts(result) == {("2016-02-29", 12): 5, ("2016-02-29", 24): 5}


def test_each_segment_may_have_its_own_dates():
    rows = [(segment, "state", "2016-08-01", "2016-08-01", 1) for segment in ("book", "buses")]
    own = {"buses": {"year_end_month": 6, "evaluation_date": "2017-06-30"}}
    result = developed(rows, by_key=own, evaluation_date="2016-12-31")
    assert (amounts(result), amounts(result, "buses")) == ({("2016-12-31", 12): 1}, {("2017-06-30", 12): 1})


def test_transactions_after_the_evaluation_date_are_left_out_with_a_warning():
    result = developed([("2016-01-01", "2016-12-31", 1), ("2016-01-01", "2017-01-01", 2)], evaluation_date="2016-12-31")
    assert amounts(result) == {("2016-12-31", 12): 1}
    assert "1 transaction(s) come after" in result[0].findings[0].message


def test_they_replace_their_own_triangle_and_blend_with_an_uploaded_multistate_one():
    uploaded = [("book", scope, "2015-12-31", age, 7 * age) for scope in ("state", "multistate") for age in (15, 27)]
    result = developed([("2015-02-01", "2015-02-01", 9)], uploaded, evaluation_date="2017-03-31")
    assert amounts(result) == {("2015-12-31", 15): 9, ("2015-12-31", 27): 9}
    assert result[1].factor("book", dt.date(2015, 12, 31)).value == 1
    assert "built from transactions" in result[0].findings[0].message


def test_the_evaluation_date_is_needed():
    with pytest.raises(InputError, match="evaluation_date"):
        developed([("2016-01-01", "2016-01-01", 1)])


def test_a_transaction_before_its_accident_is_an_error_on_its_row():
    with pytest.raises(InputError, match="row 3, column transaction_date"):
        developed([("2016-01-01", "2016-01-01", 1), ("2016-05-01", "2016-04-30", 1)], evaluation_date="2016-12-31")


DAYS = st.dates(dt.date(2012, 1, 1), dt.date(2016, 12, 31))


@given(
    claims=st.lists(st.tuples(DAYS, DAYS, st.integers(-50, 500)), min_size=1, max_size=12),
    year_end=st.integers(1, 12),
    month=st.integers(1, 12),
)
def test_each_cell_is_the_sum_of_its_year_s_transactions_up_to_its_valuation(claims, year_end, month):
    rows = [(pd.Timestamp(min(a, b)), pd.Timestamp(max(a, b)), amount) for a, b, amount in claims]
    evaluation = pd.Timestamp(2017, month, 1) + pd.offsets.MonthEnd()
    cells = amounts(developed(rows, evaluation_date=evaluation.date(), year_end_month=year_end))
    latest = {}
    for (end, age), amount in sorted(cells.items()):
        start = pd.Timestamp(end) + pd.Timedelta(days=1) - pd.DateOffset(years=1)
        valued = start + pd.DateOffset(months=age) - pd.Timedelta(days=1)
        assert (valued.month, pd.Timestamp(end).month) == (month, year_end)
        assert amount == sum(each for a, b, each in rows if start <= a <= pd.Timestamp(end) and b <= valued)
        latest[end] = amount
    assert sum(latest.values()) == sum(each for *_, each in rows)
