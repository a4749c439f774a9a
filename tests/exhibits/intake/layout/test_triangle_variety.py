"""One triangle, written in the many ways that analysts keep it, reads as the same cells or draws a finding."""

import datetime as dt
import io

import pandas as pd
import pytest
import xlsxwriter

import exhibits
from exhibits import InputError
from exhibits.intake import ReadOptions, attempt_file, read_review, read_table
from exhibits.intake.updates.merge_triangles import join_the_others
from exhibits.methods.development.triangles import TRIANGLES
from tests.exhibits.intake.support import CHANGES, EXPERIENCE, as_records, column

CELLS = [(2015, 12, 100), (2015, 24, 150), (2015, 36, 165), (2016, 12, 110), (2016, 24, 170), (2017, 12, 120)]
BOOK = {"segment": "book", "scope": "state"}
WIDE = "Year,12,24,36\n2015,100,150,165\n2016,110,170,\n2017,120,,\n"
BY_VALUATION = "Year,{},{},{}\n2015,100,150,165\n2016,,110,170\n2017,0,0,120\n"


@pytest.fixture
def read(tmp_path):
    def read(content, spec=TRIANGLES, **options):
        (tmp_path / "upload").write_bytes(content.encode() if isinstance(content, str) else content)
        constants = BOOK if spec is TRIANGLES else {}
        return read_table(tmp_path / "upload", spec, ReadOptions(**{"constants": constants, **options}))

    return read


def cells(table):
    years = [date.year for date in column(table, "period_end")]
    return sorted(zip(years, column(table, "age_months"), column(table, "losses"), strict=True))


def said(table):
    return [(finding.code, finding.weight) for finding in table.findings]


def long(header, age_of, rows=CELLS):
    return f"Year,{header},Losses\n" + "".join(f"{year},{age_of(year, age)},{x}\n" for year, age, x in rows)


def as_workbook(text):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(text.splitlines()):
            sheet.write_row(number, 0, line.split(","))
    return file.getvalue()


def as_parquet(text):
    return pd.read_csv(io.StringIO(text)).to_parquet()


@pytest.mark.parametrize("save", [str, as_workbook, as_parquet])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        (WIDE.replace("36", "36+", 1), {}),
        (WIDE.replace("24,36", "24*,36 and over", 1), {}),
        (WIDE.replace("12,24,36", "1 year,2 years,3+ years", 1), {}),
        (WIDE.replace("12,24,36", "Lag 1,Lag 2,Lag 3", 1), {"ages": "years"}),
        (BY_VALUATION.format(2015, 2016, 2017), {}),
        (BY_VALUATION.format("As of 12/31/2015", "As of 12/31/2016", "As of 12/31/2017"), {}),
        (long("Lag", lambda year, age: age // 12), {"ages": "years"}),
        (long("Lag", lambda year, age: age // 12 - 1), {"ages": "years"}),
        (long("Age", lambda year, age: age // 3), {"ages": "quarters"}),
        (long("Development year", lambda year, age: year + age // 12 - 1), {}),
        (long("Valuation date", lambda year, age: f"{year + age // 12 - 1}-12-31"), {}),
        (long("age_months", lambda year, age: f"{year + age // 12 - 1}12"), {}),
        ("Year,12,24,36\n2015,100,50,15\n2016,110,60,\n2017,120,,\n", {"amounts": "incremental"}),
        (
            "Paid,,,,,\n,Year,12,24,36,\n,2015,1,2,3,\n\n,Year,12,24,36,x\n9,2015,100,150,165,9\n"
            ",2016,110,170,,\n,2017,120,,,\n,2018,7,7,7,\n",
            {"range": "B5:E8"},
        ),
    ],
)
def test_the_same_cells_are_read_quietly(read, save, text, options):
    if save is as_parquet and "range" in options:
        with pytest.raises(InputError, match="no cells to mark"):
            read(as_parquet(WIDE), **options)
        return
    table = read(save(text), **options)
    assert (cells(table), said(table)) == (CELLS, [])


def test_lags_are_taken_for_years_with_a_question_and_monthly_ages_are_not(read):
    table = read(long("Lag", lambda year, age: age // 12))
    assert (cells(table), said(table)) == (CELLS, [("open-question", "check")])
    monthly = read("period_end,age,losses\n2017-01-31,1,5\n2017-01-31,2,6\n2017-02-28,1,5\n")
    assert (column(monthly, "age_months"), said(monthly)) == ([1, 2, 1], [])


def test_the_age_of_a_quarter_counts_from_its_own_start(read):
    table = read("period_end,valuation,losses\n2017Q1,2017Q1,5\n2017Q1,2017Q2,6\n2017Q2,2017Q2,5\n")
    assert column(table, "age_months") == [3, 6, 3]


@pytest.mark.parametrize("text", [WIDE.replace("12,24,36", "0,12,24", 1), long("Age", lambda year, age: 30 * age)])
def test_ages_that_start_at_zero_or_count_days_draw_a_warning(read, text):
    assert ("doubtful-ages", "check") in said(read(text))


def test_losses_valued_before_their_period_are_refused(read):
    with pytest.raises(InputError, match="before its period began"):
        read(BY_VALUATION.format(2015, 2016, 2017).replace("0,0,120", "5,0,120"))


@pytest.mark.parametrize("save", [str, as_workbook])
@pytest.mark.parametrize(
    ("text", "weight", "marked"),
    [
        (WIDE + "Selected,1.5,1.1,1.0\n", "note", "1:4"),
        (WIDE + "\nLink ratios\nYear,12-24,24-36\n2015,1.5,1.1\n2016,1.545\n\nAverage,1.523,1.1\n", "note", "1:4"),
        (WIDE + "Total,330,320,165\n\nPremium,900,950,990\nClaims,30,31,32\n", "check", "1:5"),
        ("Year,12,24,36,,12,24\n2015,100,150,165,,1.5,1.1\n2016,110,170,,,1.5\n2017,120\n", "check", "A:D"),
    ],
)
def test_another_block_is_left_out_and_the_range_in_the_remedy_confirms_it(read, save, text, weight, marked):
    table = read(save(text))
    assert (cells(table), said(table)) == (CELLS, [("block-left-out", weight)])
    assert f'"{marked}"' in table.findings[0].remedy
    confirmed = read(save(text), range=marked)
    assert (cells(confirmed), said(confirmed)) == (CELLS, [])


def test_an_empty_row_between_periods_ends_nothing(read):
    assert cells(read(WIDE.replace("2017", "\n2017"))) == CELLS


def test_two_triangles_of_amounts_wait_for_a_range(read):
    with pytest.raises(InputError, match="mark the range"):
        read(f"{WIDE}\n{WIDE}")


@pytest.mark.parametrize("text", ["5", "B9:A1", "A0:B2", "cells"])
def test_a_range_that_is_none_is_refused(text):
    with pytest.raises(InputError, match="such as B3:H12"):
        ReadOptions().answer("range", text)


@pytest.mark.parametrize("save", [str, as_workbook, as_parquet])
@pytest.mark.parametrize("spec", [EXPERIENCE, as_records(EXPERIENCE)])
def test_a_column_of_amounts_is_named_unless_it_is_left_out_on_purpose(read, save, spec):
    file = save("segment,period_end,loss_costs,losses,ALAE,Claim No,By\na,2016,9,5,70,881,jd\na,2017,9,5,80,953,jd\n")
    assert [finding.message[:35] for finding in read(file, spec).findings] == ["The numbers under 'ALAE' are left o"]
    assert said(read(file, spec, columns={"ALAE": ""})) == []


@pytest.mark.parametrize("header", ["Third year", "Ult", "36-48", ""])
def test_a_triangle_s_column_that_is_no_age_is_named(read, header):
    assert said(read(as_workbook(WIDE.replace("36", header, 1)))) == [("column-left-out", "check")]


@pytest.mark.parametrize(
    ("header", "written", "ends"),
    [
        ("Origin", ["2016-01", "2017-01"], [(2016, 12, 31), (2017, 12, 31)]),
        ("Accident year", ["2016-07-01", "2017-07-01"], [(2017, 6, 30), (2018, 6, 30)]),
        ("Period", ["Jan 2017", "Apr 2017"], [(2017, 3, 31), (2017, 6, 30)]),
    ],
)
def test_periods_named_for_their_start_are_moved_to_their_end(read, header, written, ends):
    text = f"segment,{header},loss_costs,losses\n" + "".join(f"a,{each},9,5\n" for each in written)
    table = read(text, EXPERIENCE)
    assert column(table, "period_end") == [dt.date(*end) for end in ends]
    assert (said(table), said(read(text, EXPERIENCE, periods="start"))) == ([("open-question", "check")], [])


def test_a_january_under_a_header_that_says_end_stays(read):
    table = read("segment,Year ending,loss_costs,losses\na,2017-01,9,5\n", EXPERIENCE)
    assert (column(table, "period_end"), said(table)) == ([dt.date(2017, 1, 31)], [])


@pytest.mark.parametrize(
    ("options", "weight"),
    [
        ({"ages": "years"}, "check"),
        ({"columns": {"Incurred": "losses"}}, "check"),
        ({"scale": {"segment": "thousands"}}, "check"),
        ({"sheet": "Data"}, "check"),
        ({"others": "keep"}, "check"),
        ({"dash": "zero"}, "note"),
    ],
)
def test_an_option_with_nothing_to_act_on_is_named(read, options, weight):
    table = read("segment,period_end,loss_costs,losses\na,2017,9,5\n", EXPERIENCE, **options)
    assert said(table) == [("option-not-used", weight)]


def test_a_folder_names_the_options_that_none_of_its_files_can_use(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "triangles.csv").write_text("segment,scope,period_end,12\na,state,2017,5\n")
    options = '[reading.triangles]\nothers = "keep"\n[reading.experience]\ndash = "zero"\n'
    (tmp_path / "review.toml").write_text(f'type = "businessowners"\n{options}')
    findings = read_review(tmp_path, exhibits.review_type).findings
    assert [each.table for each in findings if each.code == "option-not-used"] == ["triangles", "experience"]


def test_an_upload_keeps_its_warnings_when_it_joins_the_other_triangles(read, tmp_path):
    in_use = read(WIDE, constants={"segment": "other", "scope": "state"})
    (tmp_path / "new").write_text("Year,12,Ultimate\n2017,120,200\n")
    attempt = attempt_file(tmp_path / "new", TRIANGLES, ReadOptions(constants=BOOK, others="keep"))
    join_the_others(attempt, in_use, tmp_path)
    assert (len(attempt.table.frame), said(attempt.table)) == (7, [("column-left-out", "check")])


def test_a_slow_line_of_increments_is_asked_about(read):
    text = "Year,12,24,36,48\n2014,90,240,200,56\n2015,90,240,200\n2016,90,240\n2017,90\n"
    assert "incremental" in read(text).findings[0].message
    assert column(read(text, amounts="incremental"), "losses")[:4] == [90, 330, 530, 586]


def test_the_remedy_for_a_gap_repeats_the_total_and_offers_zero_only_at_the_start(read):
    (first,) = read(WIDE.replace("110,170", ",170")).findings
    (later,) = read(WIDE.replace("150,165", ",165")).findings
    assert "2016-12-31 has no losses at 12" in first.message
    assert "is 0 only if" in first.remedy
    assert "repeat the amount at the age before" in later.remedy
    assert "0" not in later.remedy
    assert said(read(WIDE.replace("150,165", "100,165"))) == []


@pytest.mark.parametrize(
    "text",
    [
        "Year,12,24,36\n2014,,150,165\n2015,100,150,165\n2016,110,170\n2017,120\n",
        "Year,9,12,21,24,33\n2015,,100,,150,160\n2016,,110,160\n2017,80\n",
        "Year,9,12,21,24,33\n2015-12-31,,100,,150,160\n2016-12-31,,110,160\n2017-09-30,80\n",
    ],
    ids=["valuations start late", "interim diagonal", "short last period"],
)
def test_cells_that_were_never_valued_are_no_gaps(read, text):
    assert said(read(text)) == []


def test_two_changes_on_one_day_are_to_be_compounded(read):
    keyed = type(CHANGES)("changes", "Changes", "", CHANGES.fields, key=("effective_date",))
    with pytest.raises(InputError, match=r"\+10% and \+5% make \+15.5%"):
        read("effective_date,change\n2017-01-01,0.1\n2017-01-01,0.05\n", keyed)
