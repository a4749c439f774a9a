import json

import pytest

from exhibits import load
from exhibits.intake import ReadOptions, attempt_file, attempt_review, preview_review, preview_table
from tests.exhibits.intake.probe import PROBE, RATES


@pytest.fixture
def preview(folder, tmp_path):
    def preview(text, table="rates", options=None, **in_use):
        (tmp_path / "upload").write_text(text)
        attempt = attempt_file(tmp_path / "upload", PROBE.table(table), options)
        return json.loads(json.dumps(preview_table(attempt, PROBE, load(folder(**in_use))), allow_nan=False))

    return preview


def test_it_says_how_each_column_was_read(preview):
    shown = preview("Segment,AY,Loss Costs,Losses,Notes\ntrucks,2016,5,6.8%,ok\n", "experience")
    assert [(each["header"], each["column"], each["how"]) for each in shown["columns"]] == [
        ("Segment", "segment", "Codes, kept as text"),
        (
            "AY",
            "period_end",
            "Period ends: bare years, as periods that end in December (the assumption year_end_month sets the month)",
        ),
        ("Loss Costs", "loss_costs", "Numbers"),
        ("Losses", "losses", "Numbers; 6.8% as 0.068"),
        ("Notes", "", "Left out"),
    ]
    assert shown["sample"]["rows"] == [{"row": 2, "cells": ["trucks", "2016-12-31", "5", "0.068"]}]


def test_a_question_stays_on_view_once_it_is_answered(preview):
    text = RATES.replace("200", "-")
    asked, answered = preview(text), preview(text, options=ReadOptions(dash="zero"))
    assert [(each["ok"], each["questions"][0]["answer"]) for each in (asked, answered)] == [(False, ""), (True, "zero")]


def test_it_gives_totals_and_what_differs_from_the_version_in_use(preview):
    shown = preview("segment,territory,rate\ntrucks,01,110\ncars,01,5\n", rates=RATES)
    assert [(each["total"], each["before"]) for each in shown["totals"]] == [(115, 300)]
    assert shown["subtotals"]["rows"] == [{"key": "cars", "totals": [5]}, {"key": "trucks", "totals": [110]}]
    assert [shown["differences"][name]["first"] for name in ("added", "removed", "changed")] == [
        ["cars, 01"],
        ["trucks, 02"],
        [{"key": "trucks, 01", "column": "rate", "before": "100", "after": "110"}],
    ]


def test_it_warns_of_a_table_that_is_a_thousandth_of_the_one_in_use(preview):
    shown = preview(RATES.replace("100", "0.1").replace("200", "0.2"), rates=RATES)
    assert ["thousand" in each["message"] for each in shown["findings"]] == [True]


def test_it_warns_of_what_the_review_s_other_tables_would_make_of_it(preview):
    shown = preview("segment,territory,change\ntrucks,01,0\n", "shifts", rates=RATES)
    assert [each["message"] for each in shown["findings"]] == [
        "The territory '02' of 'trucks' is not in the table shifts."
    ]


def test_a_whole_review_shows_what_it_would_change(folder):
    in_use = load(
        folder("[assumptions.all]\nload = 1.0\n", rates=RATES, claims="territory,period_end,loss\n01,2016,1\n")
    )
    settings = '[assumptions.all]\nload = 2\n[[selections]]\nfigure = "loaded/*/rate"\nkind = "cap"\nmax = 9\n'
    with attempt_review(folder(settings, rates=RATES), lambda name: PROBE) as attempt:
        shown = preview_review(attempt, in_use)
    assert (shown["ok"], shown["removed_tables"], shown["tables"][0]["differences"]["same"]) == (True, ["claims"], True)
    assert shown["assumptions"] == [{"name": "all: load", "before": "1", "after": "2"}]
    assert shown["selections"] == [{"name": "loaded/*/rate", "before": "", "after": "cap max 9"}]
