import datetime as dt

import pytest

from tests.exhibits.intake.support import CHANGES, PERIODS, column, places


def dates(*cells):
    return "effective_date,change\n" + "".join(f'"{cell}",0\n' for cell in cells)


def periods(*cells):
    return "period_end,amount\n" + "".join(f'"{cell}",1\n' for cell in cells)


def test_a_day_is_read_in_each_usual_form(read):
    forms = ["2017-06-30", "2017/6/30", "20170630", "6/30/2017", "June 30, 2017", "30 Jun 2017", "30JUN2017", "42916"]
    forms += [
        "Friday, June 30th, 2017",
        "30-Jun-2017",
        "2017-06-30T23:30:00-05:00",
        "6/30/2017 12:00:00 AM",
        "42916.75",
    ]
    table = read(dates(*forms), CHANGES)
    assert (set(column(table, "effective_date")), table.findings) == ({dt.date(2017, 6, 30)}, ())


def test_a_quarter_or_a_month_stands_for_its_last_day(read):
    table = read(periods("2017Q2", "2017-Q2", "Q2 2017", "2Q2017", "Jun 2017", "2017-06", "6/2017", "201706"), PERIODS)
    assert set(column(table, "period_end")) == {dt.date(2017, 6, 30)}


@pytest.mark.parametrize(("month", "end"), [(12, dt.date(2016, 12, 31)), (2, dt.date(2016, 2, 29))])
def test_a_bare_year_ends_in_the_year_end_month(read, month, end):
    assert column(read(periods("2016", "AY 2016"), PERIODS, year_end_month=month), "period_end") == [end, end]


@pytest.mark.parametrize("cell", ["2017", "2017Q2", "2017-02-30", "soon", "31/31/2017", "5"])
def test_what_names_no_day_is_refused_as_a_date(refusal, cell):
    assert places(refusal(dates(cell), CHANGES)) == [(2, "effective_date")]


@pytest.mark.parametrize(("proof", "first"), [("13/07/2017", dt.date(2017, 7, 1)), ("07/13/2017", dt.date(2017, 1, 7))])
def test_day_or_month_first_is_decided_for_the_whole_column(read, proof, first):
    assert column(read(dates("01/07/2017", proof), CHANGES), "effective_date") == [first, dt.date(2017, 7, 13)]


def test_day_or_month_first_is_asked_for_when_nothing_shows_it(read, refusal):
    content = dates("01/01/2016", "01/07/2017")
    (question,) = refusal(content, CHANGES)
    assert (question.row, "date_order.effective_date" in question.remedy) == (3, True)
    table = read(content, CHANGES, date_order={"effective_date": "day-first"})
    assert column(table, "effective_date") == [dt.date(2016, 1, 1), dt.date(2017, 7, 1)]


def test_a_column_with_both_orders_is_refused(refusal):
    assert places(refusal(dates("07/13/2017", "07/14/2017", "15/07/2017"), CHANGES)) == [(4, "effective_date")]


def test_years_of_two_digits_are_never_read_in_silence(read):
    content = periods("6/30/87", "6/30/17")
    table = read(content, PERIODS)
    assert [date.year for date in column(table, "period_end")] == [1987, 2017]
    assert "two digits" in table.findings[0].message
    answered = read(content, PERIODS, century="1900s")
    assert ([date.year for date in column(answered, "period_end")], answered.findings) == ([1987, 1917], ())


def test_a_year_of_two_digits_may_lead(read, refusal):
    assert "date_order" in refusal(dates("17-06-30"), CHANGES)[0].remedy
    assert column(read(periods("17-06-30"), PERIODS), "period_end") == [dt.date(2017, 6, 30)]


@pytest.mark.parametrize("cell", ["2017-06-01", "20172"])
def test_a_period_that_ends_within_a_month_draws_a_warning(read, cell):
    assert "not the last day of a month" in read(periods(cell), PERIODS).findings[0].message
