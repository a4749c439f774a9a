"""Tables as reports and query tools lay them out."""

import datetime as dt
import io

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest
import xlsxwriter

from exhibits.inputs.schema import TableSpec, number, whole
from tests.exhibits.intake.support import CHANGES, CLEAN, CLEAN_ROWS, PERIODS, column, places, rows

HEADER, FIRST, SECOND = CLEAN.splitlines()


def lines(*texts):
    return "\n".join(texts) + "\n"


@pytest.mark.parametrize(
    "content",
    [
        lines(HEADER, FIRST, HEADER, SECOND),
        lines(HEADER, "-------,----------,----------,---", FIRST, SECOND),
        lines(HEADER, "(1),(2),(3),(4)", FIRST, SECOND),
        lines(HEADER, ",,($),($)", FIRST, SECOND),
        lines(",Period,Loss,", "Segment,End,Costs,Losses", FIRST, SECOND),
        lines("Segment,Period,Loss,Losses", ",End,Costs,", FIRST, SECOND),
        CLEAN + "\nSource: claims system, run in June\nNote: net, not gross\n",
        CLEAN + "All years,,2500.5,800\n",
        CLEAN + "trucks,All,2500.5,800\n",
        CLEAN + "Total,,2500.5,-\n",
    ],
)
def test_rows_that_lay_out_a_report_are_left_out(read, content):
    table = read(content)
    assert (rows(table), table.findings) == (CLEAN_ROWS, ())


@pytest.mark.parametrize("last", ["All,,7,7", "Note: late,,7,7"])
def test_a_last_row_with_amounts_of_its_own_is_never_dropped(refusal, last):
    assert places(refusal(CLEAN + last)) == [(4, "period_end")]


def test_a_unit_under_the_header_is_asked_about(refusal):
    assert "names a unit" in refusal(lines(HEADER, ",,($000),", FIRST, SECOND))[0].message


def test_a_number_cut_in_two_before_an_empty_cell_is_refused(refusal):
    assert places(refusal(lines(HEADER, FIRST, "trucks,2017-06-30,1,300,"))) == [(3, "loss_costs")]


def test_rows_that_all_end_in_a_comma_are_read(read):
    table = read(lines(HEADER, "trucks,2016-06-30,900,800,", "trucks,2017-06-30,1300,700,"))
    assert (column(table, "loss_costs"), table.findings) == ([900, 1300], ())


def test_whole_percentages_under_a_header_that_says_so_are_percentages(read):
    table = read("effective_date,Change (%)\n2017-07-01,5\n2018-07-01,-2\n", CHANGES)
    assert (column(table, "change"), len(table.findings)) == ([0.05, -0.02], 1)


def formatted_change(value, number_format):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Effective date", "% change"])
        sheet.write(1, 0, "2017-07-01")
        sheet.write(1, 1, value, book.add_format({"num_format": number_format}))
    return file.getvalue()


@pytest.mark.parametrize("number_format", ["0%", "+0.0%;-0.0%"])
def test_a_cell_shown_as_a_percentage_needs_no_question(read, number_format):
    table = read(formatted_change(0.05, number_format), CHANGES)
    assert (column(table, "change"), table.findings) == ([0.05], ())


@pytest.mark.parametrize("number_format", ["0.0", '0.0"%"', "0.0_%"])
def test_a_percent_sign_that_is_only_printed_leaves_the_question_open(refusal, number_format):
    assert "names a unit" in refusal(formatted_change(0.5, number_format), CHANGES)[0].message


def test_a_year_may_say_what_kind_it_is(read):
    spec = TableSpec("years", "Years", "", (whole("year", ""), number("amount", "")))
    assert column(read("year,amount\nCY 2016,1\nAY2017,2\n", spec), "year") == [2016, 2017]


@pytest.mark.parametrize(("period", "unit"), [("2017", "Y-JUN"), ("2017Q2", "Q"), ("2017-06-30", "D")])
def test_a_period_of_pandas_is_its_last_day(read, period, unit):
    pd.DataFrame({"period_end": pd.PeriodIndex([period], freq=unit), "amount": [1]}).to_parquet(file := io.BytesIO())
    assert column(read(file.getvalue(), PERIODS), "period_end") == [dt.date(2017, 6, 30)]


def test_a_period_of_pandas_is_known_where_pandas_has_not_told_arrow_of_it(read):
    about = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": '{"freq": "D"}'}
    schema = pa.schema([pa.field("period_end", pa.int64(), metadata=about), pa.field("amount", pa.int64())])
    pyarrow.parquet.write_table(pa.table([[17347], [1]], schema=schema), file := io.BytesIO())
    assert column(read(file.getvalue(), PERIODS), "period_end") == [dt.date(2017, 6, 30)]
