"""What-ifs on a review that already has formulas on whole rows, as one does once averages have been taken."""

import importlib
from dataclasses import replace

import pytest

import exhibits
from exhibits.replay.what_if import replay
from tests.exhibits.replay.likeness import assert_alike
from tests.support import calculated, example, formula, value, vary

EXHIBIT = "development.book.state"
ON_THE_ROW = formula(f"{EXHIBIT}/selected/*", "{@/average-3/@} * 1.05")


@pytest.fixture(scope="module")
def review():
    return vary(replace(example("rate-indication"), selections=()), ON_THE_ROW)


@pytest.mark.parametrize(
    "selections",
    [[], [ON_THE_ROW, value(f"{EXHIBIT}/selected/12", 1.4)], [value(f"{EXHIBIT}/selected/24", 1.2)]],
    ids=["withdrawn", "typed over", "replaced"],
)
def test_values_are_replayed_and_equal_a_full_calculation(review, selections, monkeypatch):
    result, full = calculated(review), calculated(replace(review, selections=selections))
    monkeypatch.delattr(importlib.import_module("exhibits.replay.what_if"), "calculate")
    assert exhibits.what_if_values(review, result, selections, full.figures) == full.figures
    assert full.figures != result.figures


def test_another_figure_of_the_exhibit_is_replayed_whole(review):
    selections = [ON_THE_ROW, value(f"{EXHIBIT}/to-ultimate/36", 1.04)]
    assert_alike(replay(review, calculated(review), selections), calculated(replace(review, selections=selections)))


def test_a_new_selection_on_a_row_gives_what_a_full_calculation_gives(review):
    selections = [ON_THE_ROW, value(f"{EXHIBIT}/selected/*", 1.1)]
    changed = exhibits.what_if(review, calculated(review), selections)
    assert [changed[f"{EXHIBIT}/selected/{age}"] for age in (12, 24)] == [1.1, 1.1]
