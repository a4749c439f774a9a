"""Each bar of the ranking is what a full calculation gives with that alternative.

Every alternative of the examples takes a calculation, so a few are drawn. Set RANKING_BARS=all to check them all.
"""

import os
import random
from dataclasses import replace

import pytest

import exhibits
from exhibits.replay.difference import from_difference, to_difference
from exhibits.sensitivity.choices import choices_at, places_in
from tests.support import calculated, cap, example, example_result, formula, value, vary

OVERALL = "summary/total/indicated_change"
FIRST_LINK, SECOND_LINK = (f"development.book.state/selected/{age}" for age in (12, 24))


def ranked(review, **options):
    return exhibits.rank_judgments(review, calculated(review), **options)


def moves_at(ranking, address):
    (bar,) = [bar for bar in ranking.bars() if address in bar.judgment.figures]
    return {move.alternative.label: move.change for move in bar.moves}


@pytest.mark.parametrize("name", ["commercial-auto", "businessowners", "increased-limits", "rate-indication"])
def test_bars_equal_full_calculations(name):
    review, result = example(name), example_result(name)
    ranking = exhibits.rank_judgments(review, result)
    tried = []
    for place, judgment in zip(places_in(result), ranking.judgments, strict=True):
        tried += zip(choices_at(place, result, None), judgment.alternatives, strict=True)
    if os.environ.get("RANKING_BARS") != "all":
        moving = [(choice, alternative) for choice, alternative in tried if alternative.changes]
        tried = random.Random(name).choices(moving or tried, k=2)
    assert tried
    for choice, alternative in tried:
        full = calculated(replace(review, selections=choice.selections))
        assert {**ranking.changes, **alternative.changes} == {address: full[address] for address in ranking.changes}
    swings = [bar.swing for bar in ranking.bars()]
    assert swings == sorted(swings, reverse=True)


def test_a_stored_replay_ranks_as_a_full_calculation_does():
    review, base = vary(example("rate-indication"), value(FIRST_LINK, 1.4)), example_result("rate-indication")
    stored = from_difference(base, to_difference(exhibits.what_if(review, base, review.selections)))
    assert exhibits.rank_judgments(review, stored) == ranked(review)


def test_an_exclusion_is_ranked_by_putting_it_back():
    review = example("rate-indication")
    moves = moves_at(ranked(review), "underwriting.book/2017/fixed_expense_ratio")
    assert moves == {"With none excluded": calculated(replace(review, selections=()))[OVERALL]}


@pytest.mark.parametrize(
    "selection", [value(FIRST_LINK, 1.9), formula("development.book.state/selected/*", "COMPUTED * 1.1")]
)
def test_a_row_of_factors_is_one_judgment_with_the_prior_selection_among_its_alternatives(selection):
    review = example("rate-indication")
    prior = calculated(vary(review, value(FIRST_LINK, 1.5), value(SECOND_LINK, 1.2)))
    moves = moves_at(ranked(vary(review, selection), prior=prior), SECOND_LINK)
    assert moves["As computed"] == example_result("rate-indication")[OVERALL]
    assert moves["Prior review"] == pytest.approx(prior[OVERALL], abs=1e-12)


def test_a_cap_on_the_selected_change_moves_the_filed_change_and_not_the_indication():
    capped = cap("indication.book/total/selected_change", low=-0.05)
    review = vary(example("rate-indication"), capped)
    assert all(capped.figure not in bar.judgment.figures for bar in ranked(review).bars())
    moves = moves_at(ranked(review, measure="filed_change"), capped.figure)
    assert moves == {"As computed": pytest.approx(example_result("rate-indication")[OVERALL])}


def test_the_prior_rate_change_is_no_alternative():
    review, change = example("rate-indication"), "indication.book/total/selected_change"
    ranking = ranked(review, prior=calculated(vary(review, value(change, 0.3))), measure="filed_change")
    assert all(change not in bar.judgment.figures for bar in ranking.bars())


def test_an_alternative_that_cannot_be_calculated_is_reported_and_not_ranked():
    address = "assumptions/book/variable_expense_ratio"
    review = vary(
        example("rate-indication"), value(address, 0.3), assumptions={"book": {"variable_expense_ratio": 0.97}}
    )
    ranking = ranked(review)
    assert [(judgment.address, each.label) for judgment, each in ranking.untried] == [(address, "As computed")]
    assert all(bar.judgment.address != address for bar in ranking.bars())
