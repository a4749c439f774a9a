import datetime as dt

import pytest
from django.core.exceptions import ValidationError
from hypothesis import given
from hypothesis import strategies as st

import exhibits
from exhibits.figures.formats import CHANGE
from exhibits.inputs.assumption_spec import Assumption, Takes
from exhibits.inputs.schema import A_CHANGE
from reviews.forms.assumptions import expected, from_text, to_text
from reviews.forms.numbers import parse_number, parse_numbers, typed

TREND = Assumption("trend", "Trend", "", bounds=A_CHANGE, format=CHANGE)


@pytest.mark.parametrize(
    ("text", "percent", "number"),
    [
        ("5", True, 0.05),
        ("5%", True, 0.05),
        ("0.05", True, 0.0005),
        ("+1.1 %", True, 0.011),
        ("−8.3", True, -0.083),
        ("5", False, 5),
        ("5%", False, 0.05),
        (" 1,234,567.5 ", False, 1234567.5),
        ("1e-3", False, 0.001),
    ],
)
def test_number_is_read_in_the_unit_of_its_field(text, percent, number):
    assert parse_number(text, percent=percent) == number


@pytest.mark.parametrize("text", ["1,5", "0,500", "1.234,5", "nan", "inf", "1e999", "5%%", "1_000", "", "five"])
def test_what_is_not_plainly_a_number_is_refused(text):
    with pytest.raises(ValidationError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("10,8,6", [10, 8, 6]),
        ("250, 500", [250, 500]),
        ("2,500,000; 11,000", [2500000, 11000]),
        ("5 % 6%", [0.05, 0.06]),
    ],
)
def test_list_is_split_at_its_separators(text, numbers):
    assert parse_numbers(text) == numbers


def test_list_that_could_be_one_number_is_refused():
    with pytest.raises(ValidationError, match="one number or several"):
        parse_numbers("250,500")


@given(st.floats(allow_nan=False, min_value=-1e15, max_value=1e15), st.booleans())
def test_number_survives_being_shown_and_typed_again(number, percent):
    assert parse_number(typed(number, percent=percent), percent=percent) == number


def test_change_that_is_declared_as_a_plain_number_is_not_taken_a_hundredfold():
    plain = Assumption("trend", "Trend", "", bounds=A_CHANGE)
    assert [from_text(plain, text) for text in ("0.028", "2.8%", "280%")] == [0.028, 0.028, 2.8]
    with pytest.raises(ValidationError, match="would be 280%"):
        from_text(plain, "2.8")


def test_limits_of_a_percentage_are_given_in_percent():
    assert expected(TREND) == "a number above -100, in percent (5 is 5%)"
    with pytest.raises(ValidationError, match="Enter a number above -100"):
        from_text(TREND, "-100")


@pytest.mark.parametrize(
    ("takes", "choices", "text", "value"),
    [
        (Takes.DATE, (), "2019-02-01", dt.date(2019, 2, 1)),
        (Takes.BOOLEAN, (), "no", False),
        (Takes.WHOLE, ("all",), "all", "all"),
        (Takes.NUMBERS, ("equal",), "0.3, 0.7", [0.3, 0.7]),
        (Takes.TEXTS, (), "none", []),
        (Takes.TEXTS, (), "links, to-ultimate", ["links", "to-ultimate"]),
        (Takes.TEXT, (), "01", "01"),
    ],
)
def test_each_kind_of_assumption_is_typed_as_it_is_shown(takes, choices, text, value):
    spec = Assumption("x", "X", "", takes, choices=choices)
    assert from_text(spec, text) == value
    assert to_text(spec, value) == text


def test_default_of_every_assumption_can_be_typed_as_the_form_shows_it():
    specs = [spec for kind in exhibits.review_types().values() for spec in kind.assumptions if spec.default is not None]
    assert [from_text(spec, to_text(spec, spec.default)) or None for spec in specs] == [
        spec.check(spec.default) or None for spec in specs
    ]


def test_a_bare_fraction_in_a_percent_field_is_refused_and_a_small_percentage_comes_back_as_typed():
    profit = exhibits.review_type("rate-indication").assumption("profit_ratio")
    with pytest.raises(ValidationError, match=r"0\.05 could mean 5% or 0\.05%"):
        from_text(profit, "0.05")
    assert from_text(profit, "0.5%") == 0.005
    assert to_text(profit, 0.005) == "0.5%"


@pytest.mark.parametrize(("text", "weight"), [("0.6", 0.6), ("0.6,", [0.6]), ("0.6, 0.3", [0.6, 0.3])])
def test_one_weight_and_a_list_of_one_stay_apart_in_a_form(text, weight):
    spec = exhibits.review_type("rate-indication").assumption("triangle_weight")
    assert from_text(spec, text) == weight
    assert to_text(spec, weight) == text
