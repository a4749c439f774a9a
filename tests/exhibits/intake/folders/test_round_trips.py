"""Reviews written as a folder, a zip or an input workbook, and read again."""

import datetime as dt
import io

import openpyxl
import pytest

from exhibits import InputError, Review, calculate, load, review_type
from exhibits.examples import example_folder, example_names
from exhibits.intake import write_input_workbook, write_review_folder, write_review_zip
from tests.exhibits.intake.probe import PROBE
from tests.exhibits.intake.support import rows

AWKWARD = """
title = "=HYPERLINK(1)"
[assumptions.all]
load = 0.30000000000000004
start = 2019-02-01
base = "01"
rounded = false
weights = [2500000, 0.1]
groups = ["a, b", "c"]
year_end_month = 6
[assumptions.01]
name = "Memphis"
weights = "by-claims"
groups = []
[[selections]]
figure = "loaded/*/rate"
kind = "cap"
max = 0.1234567890123456
reason = "Two\\nlines"
[reading.shifts]
totals = "data"
scale.change = "as-written"
"""
TABLES = {
    "rates": "segment,territory,rate\ntrucks,01,0.30000000000000004\ntrucks,1,1e-7\n",
    "shifts": 'segment,territory,name,change\ntrucks,01,"=A1, ""x""",2\ntrucks,Total,,2\n',
    "experience": "segment,period_end,loss_costs,losses\ntrucks,2016,5,\ntrucks,2017-03-31,1e15,-1\n",
    "cells": "segment,size,exposures\ntrucks,light,5\n",
    "claims": "territory,period_end,loss\n01,2016,10.1\n",
}


def saved(write, review, kind, path):
    if write is write_review_folder:
        write(review, kind, path)
    else:
        with path.open("wb") as file:
            write(review, kind, file)
    return path


@pytest.mark.parametrize("write", [write_review_zip, write_input_workbook])
@pytest.mark.parametrize("name", [name for name in example_names() if "simulated" not in name])
def test_a_filing_comes_back_with_the_same_inputs(name, write, tmp_path):
    with example_folder(name) as path:
        review = load(path)
    again = load(saved(write, review, review_type(review.type), tmp_path / "copy"))
    assert (again.assumptions, again.selections, again.findings) == (review.assumptions, review.selections, ())
    assert {name: rows(table) for name, table in again.tables.items()} == {
        name: rows(table) for name, table in review.tables.items()
    }


@pytest.mark.parametrize("write", [write_review_folder, write_review_zip, write_input_workbook])
def test_an_awkward_review_comes_back_with_the_same_figures_to_the_last_digit(folder, write, tmp_path):
    review = load(folder(AWKWARD, **TABLES))
    again = load(saved(write, review, PROBE, tmp_path / "copy"))
    assert (again.title, again.assumptions, again.selections) == (review.title, review.assumptions, review.selections)
    for name, table in review.tables.items():
        assert (rows(again.tables[name]), again.tables[name].frame.attrs) == (rows(table), table.frame.attrs)
    assert calculate(again).raise_for_errors().figures == calculate(review).figures


def test_the_same_review_gives_the_same_zip(folder, tmp_path):
    first, second = (saved(write_review_zip, load(folder(AWKWARD, **TABLES)), PROBE, tmp_path / n) for n in "ab")
    assert first.read_bytes() == second.read_bytes()


@pytest.fixture
def blank(folder):
    write_input_workbook(Review("probe"), PROBE, file := io.BytesIO())
    return openpyxl.load_workbook(file)


def loaded(book, tmp_path):
    book.save(tmp_path / "filled.xlsx")
    return load(tmp_path / "filled.xlsx")


def test_the_blank_workbook_has_a_sheet_for_each_table_with_column_help(blank, tmp_path):
    assert blank.sheetnames == [
        "Review",
        "Assumptions",
        "Selections",
        "Worksheets",
        *(t.name for t in PROBE.tables),
        "Reading",
        "Help",
    ]
    assert blank["rates"]["C1"].comment.text == "In force.\nA number."
    assert blank["rates"].column_dimensions["A"].number_format == "@"
    assert loaded(blank, tmp_path) == Review("probe")


def test_a_blank_workbook_filled_in_by_hand_is_a_review(blank, tmp_path):
    typed = {
        "load": "105%",
        "start": "2/15/2019",
        "base": 10,
        "rounded": "Yes",
        "weights": "30%, 70%",
        "groups": "a; b",
    }
    for name, value in typed.items():
        blank["Assumptions"].append(["All", name, value])
    blank["Selections"].append(["loaded/01/rate", "Cap", None, None, "$1,000", "Too steep"])
    blank["rates"].append(["trucks", "01", 2000])
    blank["shifts"].append(["trucks", 1, None, 6.8])
    blank["Reading"].append(["shifts", "scale.change", "percent"])
    review = loaded(blank, tmp_path)
    assert list(review.assumptions["all"].values()) == [1.05, dt.date(2019, 2, 15), "10", True, [0.3, 0.7], ["a", "b"]]
    result = calculate(review)
    assert (result["loaded/01/rate"], result["data.shifts/trucks.01/change"]) == (1000, 0.068)


def test_the_faults_of_all_sheets_come_together_with_their_rows(blank, tmp_path):
    blank["Assumptions"].delete_rows(2, 20)
    for row in (["all", "lod", 1], ["all", "weights", "2,500,000"], ["all", "load", "=1+1"], [None, "load", 1]):
        blank["Assumptions"].append(row)
    blank["Selections"].append(["loaded/01/rate", "value"])
    blank["rates"].append(["trucks", "01", "tbd"])
    with pytest.raises(InputError) as caught:
        loaded(blank, tmp_path)
    assert [finding.place for finding in caught.value.findings] == [
        "selection 1, figure loaded/01/rate",
        "table assumptions, row 2, column lod",
        "table assumptions, row 3, column weights",
        "table assumptions, row 4, column value",
        "table assumptions, row 5, column key",
        "table rates, row 2, column rate",
    ]


def test_a_sheet_that_names_no_table_draws_a_warning(blank, tmp_path):
    blank["rates"].append(["trucks", "01", 1])
    blank["rates"].title = "rate"
    assert [finding.remedy for finding in loaded(blank, tmp_path).findings] == ["Did you mean 'rates'?"]
