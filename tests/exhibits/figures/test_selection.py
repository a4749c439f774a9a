"""The rules of selections."""

import pytest

import exhibits
from exhibits import InputError, Selection
from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, cap, errors_of, exclude, no_change, value, vary

SELECTED = "indication.vans/total/selected_change"


@pytest.mark.parametrize(
    ("selections", "expected", "frozen"),
    [
        ([value(SELECTED, 0.5), cap(SELECTED, high=0.2)], 0.2, False),
        ([cap(SELECTED, high=0.1), value(SELECTED, 0.54321)], 0.54321, False),
        ([no_change(SELECTED), cap(SELECTED, -0.1, 0.1)], 0, True),
        ([no_change(SELECTED), cap(SELECTED, low=0.02)], 0.02, False),
        ([no_change(SELECTED), value(SELECTED, 0)], 0, False),
    ],
)
def test_selections_apply_in_order_and_keep_what_was_computed(selections, expected, frozen):
    figure = calculated(vary(VANS, *selections)).figure(SELECTED)
    assert (figure.value, figure.frozen) == (expected, frozen)
    assert figure.computed == pytest.approx(0.147)


def test_a_star_reaches_detail_rows_only():
    result = calculated(vary(VANS, value("losses.vans/*/trended", 5)))
    assert result.frame("losses.vans")["trended"].tolist() == [5, 5, 10]


def test_a_value_fills_a_blank_and_a_cap_does_not():
    last = "credibility-table.vans/z-100/max_claims"
    review = vary(VANS, assumptions={"vans": {"credibility_step": 0.5}})
    assert last not in calculated(vary(review, cap(last, 1, 2))).figures
    assert calculated(vary(review, value(last, 7)))[last] == 7


def test_data_and_assumptions_take_selections_too():
    chosen = value("data.expenses/general.2021/expense", 200), value("assumptions/vans/full_credibility", 400)
    result = calculated(vary(VANS, *chosen))
    assert (result["expense.general/selected/ratio"], result["indication.vans/total/credibility"]) == (0.2, 1)


@pytest.mark.parametrize(
    ("selection", "words"),
    [
        (value("indication.van/total/selected_change", 0), f"The nearest is '{SELECTED}'"),
        (value("indication.vans/*/selected_change", 0), "names no figure"),
        (value("assumptions/*/full_credibility", 1), "names no figure"),
        (exclude("indication.vans/total/experience_ratio"), "does not fit"),
        (no_change("summary/vans/selected_change"), "does not fit"),
    ],
)
def test_a_selection_that_cannot_apply_stops_the_calculation(selection, words):
    review = vary(VANS, value(SELECTED, 0), selection)
    (error,) = errors_of(review)
    assert (error.selection, error.figure) == (1, selection.figure)
    assert words in str(error)
    assert exhibits.calculate(review).figures == {}


@pytest.mark.parametrize(
    "fields",
    [
        {"kind": "value"},
        {"kind": "value", "value": "5%"},
        {"kind": "value", "value": True},
        {"kind": "value", "value": float("nan")},
        {"kind": "value", "value": 1, "max": 2},
        {"kind": "cap"},
        {"kind": "cap", "min": 2, "max": 1},
        {"kind": "exclude", "value": 1},
        {"kind": "round"},
        {"kind": "exclude", "why": "x"},
    ],
)
def test_fields_must_fit_the_kind(fields):
    with pytest.raises(InputError):
        Selection.from_fields({"figure": SELECTED, **fields})
