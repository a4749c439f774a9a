"""A default that stands in for a missing input is a check until the analyst sets it, even to the same value."""

import pytest

from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, example, value, vary

BOOK = example("rate-indication")
DEFAULTS = ("default-used", "no-trend", "no-triangle", "no-tail", "no-expenses", "full-credibility")


def defaults_in(review):
    findings = calculated(review).findings
    return [(each.code, each.column) for each in findings if each.code in DEFAULTS and each.weight == "check"]


def book(*selections, **settings):
    return vary(BOOK, *selections, assumptions={"book": settings})


@pytest.mark.parametrize(
    ("name", "same", "code"),
    [
        ("loss_trend", 0, "no-trend"),
        ("premium_trend", 0, "default-used"),
        ("ulae_ratio", 0, "default-used"),
        ("variable_expense_ratio", 0, "default-used"),
        ("profit_ratio", 0, "default-used"),
        ("tail_factor", 1, "no-tail"),
    ],
)
def test_an_unset_assumption_is_a_check_until_it_is_set_to_the_same_value(name, same, code):
    unset, confirmed = book(**{name: None}), book(**{name: same})
    assert defaults_in(unset) == [(code, name)]
    assert defaults_in(confirmed) == []
    assert calculated(unset).overall.value == calculated(confirmed).overall.value


def test_a_value_selected_in_place_of_a_default_settles_it():
    assert defaults_in(book(value("underwriting.book/selected/permissible_ratio", 0.65), profit_ratio=None)) == []


def test_a_review_with_no_answer_yet_asks_for_no_defaults():
    assert defaults_in(vary(book(profit_ratio=None, loss_trend=None), triangles=None)) == []


def test_a_tail_is_asked_for_only_while_the_last_link_still_develops():
    assert defaults_in(VANS) == [("no-tail", "tail_factor")]
    assert defaults_in(vary(VANS, value("development.vans.state/selected/12", 1.01))) == []


@pytest.mark.parametrize(("tail", "codes"), [(None, ["no-triangle"]), (1.05, ["no-triangle"]), (1, [])])
def test_only_a_tail_of_one_says_that_losses_without_a_triangle_are_ultimate(tail, codes):
    review = vary(VANS, assumptions={"vans": {"tail_factor": tail}}, triangles=None)
    assert [code for code, _ in defaults_in(review)] == codes


def test_few_auto_claims_without_a_standard_are_a_check_until_full_credibility_is_stated():
    review = vary(VANS, assumptions={"vans": {"tail_factor": 1, "full_credibility": None}}, territories=None)
    assert defaults_in(review) == [("full-credibility", "full_credibility")]
    assert defaults_in(vary(review, assumptions={"vans": {"min_credibility": 1}})) == []


def test_a_computed_standard_without_claims_is_a_check():
    assert defaults_in(book(probability=0.95)) == [("full-credibility", "claims")]


def test_businessowners_claims_without_an_expense_segment_are_a_check():
    review = example("businessowners-simulated")
    components = review.tables["components"].frame.assign(expense_segment=None)
    assert set(defaults_in(vary(review, components=components))) == {("no-expenses", "expense_segment")}
