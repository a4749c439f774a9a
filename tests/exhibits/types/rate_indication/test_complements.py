"""Credibility, its complement, benchmarks and the summary of rates. The expected values are worked by hand."""

import datetime as dt

import pytest

from exhibits.figures.contents import summaries
from exhibits.render.narrative import section_text
from tests.exhibits.types.rate_indication.filed import (
    NO_EXPOSURES,
    NO_PREMIUM,
    TOTAL,
    YEAR,
    book,
    codes,
    messages,
    only_error,
)
from tests.support import calculated, exclude, value

HALF = {"total_claims": 250, "full_credibility": 1000}
EXPENSES = {"fixed_expense_ratio": 0.05, "fixed_expense_per_exposure": 10, "variable_expense_ratio": 0.2}
TWO_SEGMENTS = YEAR + "\ncountrywide,2024-12-31,5000000,5000,4000000"


@pytest.mark.parametrize("method", ["loss-ratio", "pure-premium"])
@pytest.mark.parametrize(("kind", "complement"), [("change", 0.175), ("loss-ratio", 0.88), ("pure-premium", 880)])
@pytest.mark.parametrize("from_segment", [False, True])
def test_each_complement_is_carried_into_the_rate_and_the_change(method, kind, complement, from_segment):
    source = {"complement_segment": "countrywide"} if from_segment else {"complement_value": complement}
    keys = {"book": {"complement": kind, **source, **HALF}, "countrywide": {"benchmark": True}}
    result = calculated(book(experience=TWO_SEGMENTS, keys=keys, indication_method=method, ulae_ratio=0.1, **EXPENSES))
    # The book needs (660 + 60) / 0.8 = 900, and countrywide (880 + 60) / 0.8 = 1,175.
    assert result[TOTAL + "complement"] == pytest.approx(complement)
    assert result[TOTAL + "experience_rate"] == pytest.approx(900)
    assert result[TOTAL + "indicated_rate"] == pytest.approx(1037.5)
    assert result["summary/total/indicated_change"] == pytest.approx(0.0375)
    assert (TOTAL + "expected_ratio" in result.figures) == (kind == "change")
    assert ("indication.book/2024-12-31/loss_lae_pure_premium" in result.figures) == (kind == "pure-premium")
    assert not {"left-out-of-summary", "implausible-value", "inputs-disagree"} & set(codes(result))


@pytest.mark.parametrize(
    ("settings", "label"),
    [
        ({"complement_value": 0.1}, "Complement"),
        ({"complement_segment": "countrywide"}, "Countrywide"),
        ({"complement_segment": "countrywide", "complement_name": "All states"}, "All states"),
    ],
)
def test_the_exhibit_names_the_complement_that_was_used(settings, label):
    result = calculated(book(experience=TWO_SEGMENTS, keys={"book": {"complement": "change", **settings}}))
    exhibit = result.exhibits["indication.book"]
    assert exhibit.columns["complement"].label == label
    assert "present rates" not in exhibit.note


def test_a_segment_named_for_all_is_not_its_own_complement():
    settings = {"complement": "loss-ratio", "complement_segment": "countrywide"}
    result = calculated(book(experience=TWO_SEGMENTS, keys={"book": HALF}, **settings))
    assert result[TOTAL + "weighted_cost"] == pytest.approx(0.7)
    assert [line.key for line in result.exhibits["summary"].details()] == ["book", "countrywide"]


@pytest.mark.parametrize(("volume", "amount"), [("exposures", 100), ("premium", 110_000)])
def test_credibility_goes_by_the_untrended_volume_of_the_kept_years(volume, amount):
    review = book(
        exclude("indication.book/2023-12-31/loss_ratio"),
        experience=YEAR + "\nbook,2023-12-31,90000,90,50000",
        tables={"rate_changes": "segment,effective_date,change\nbook,2025-01-01,0.1"},
        prior_effective_date=dt.date(2025, 1, 1),
        exposure_trend=0.05,
        indication_volume=volume,
        indication_standard=amount / 0.64,
        full_credibility=1082,
    )
    result = calculated(review)
    assert result[TOTAL + "volume"] == pytest.approx(amount)
    assert result[TOTAL + "credibility"] == pytest.approx(0.8)
    assert "credibility" not in result.exhibits
    assert "full_credibility" in messages(result, "assumption-not-used")


def test_the_indication_may_have_a_claims_standard_of_its_own():
    result = calculated(book(total_claims=90, indication_standard=1000, complement="change", complement_value=0))
    assert result[TOTAL + "credibility"] == pytest.approx(0.3)


def test_the_experience_takes_the_place_of_given_totals():
    experience = "segment,period_end,premium,exposures,losses,claims\nbook,2024-12-31,100000,100,60000,2000"
    result = calculated(book(experience=experience, total_claims=5, average_premium=900))
    assert (result[TOTAL + "claims"], result[TOTAL + "average_premium"]) == (2000, 1000)
    unused = messages(result, "assumption-not-used")
    assert "total_claims" in unused
    assert "average_premium" in unused


def test_a_standard_with_no_claims_draws_a_check():
    (finding,) = [each for each in calculated(book(full_credibility=1082)).findings if each.code == "full-credibility"]
    assert finding.weight == "check"


def test_a_selected_rate_moves_the_change_by_pure_premium():
    settings = {"indication_method": "pure-premium", "complement": "change", "complement_value": 0.1, **HALF}
    result = calculated(book(value(TOTAL + "indicated_rate", 1070), **settings))
    assert result[TOTAL + "indicated_change"] == pytest.approx(0.07)


def test_full_credibility_needs_no_complement():
    assert calculated(book(complement="loss-ratio"))[TOTAL + "indicated_change"] == pytest.approx(-0.4)


@pytest.mark.parametrize(
    ("experience", "settings", "words"),
    [
        (YEAR, {"complement": "change", **HALF}, "complement is blank"),
        (YEAR, {"complement": "pure-premium", **HALF}, "complement is blank"),
        (YEAR, HALF, "date of the last revision"),
        (NO_EXPOSURES, {"complement": "pure-premium", "complement_value": 600}, "without its average premium"),
        (
            NO_PREMIUM,
            {"indication_method": "pure-premium", "complement": "loss-ratio", "complement_value": 0.6},
            "without its average premium",
        ),
        (TWO_SEGMENTS, {"complement": "change", "complement_value": 0, "complement_segment": "countrywide"}, "both"),
        (TWO_SEGMENTS, {"complement": "change", "complement_segment": "countrywid"}, "no segment"),
        (YEAR, {"complement": "change", "complement_segment": "book"}, "depend on each other"),
        (YEAR, {"indication_volume": "premium"}, "'indication_standard'"),
        (NO_EXPOSURES, {"indication_volume": "exposures", "indication_standard": 9}, "goes by exposures"),
    ],
)
def test_credibility_that_cannot_be_applied_is_an_error(experience, settings, words):
    assert words in only_error(book(experience=experience, keys={"book": settings})).message


def test_segments_that_read_each_other_are_an_error():
    keys = {"book": {"complement_segment": "countrywide"}, "countrywide": {"complement_segment": "book"}}
    assert "depend on each other" in only_error(book(experience=TWO_SEGMENTS, keys=keys, complement="change")).message


def test_a_complement_that_is_given_but_not_chosen_is_named():
    unused = messages(calculated(book(complement_value=0.1, complement_name="Regional")), "assumption-not-used")
    assert "complement_value" in unused
    assert "complement_name" in unused


@pytest.mark.parametrize(("kind", "number"), [("change", 18.5), ("loss-ratio", 65), ("pure-premium", 0.65)])
def test_a_complement_of_the_wrong_size_draws_a_check(kind, number):
    result = calculated(book(complement=kind, complement_value=number, total_claims=1060))
    assert "omplement" in messages(result, "implausible-value") + messages(result, "inputs-disagree")


def test_a_rate_with_no_average_premium_has_a_summary_of_its_own():
    result = calculated(book(experience=NO_PREMIUM, indication_method="pure-premium", variable_expense_ratio=0.25))
    assert result["rate-summary/book/indicated_rate"] == pytest.approx(800)
    assert [exhibit.name for exhibit in summaries(result)] == ["rate-summary"]
    assert "left-out-of-summary" not in codes(result)
    assert "rate of 800.00 for Book" in section_text("key-message", result)
    assert "rate-summary" not in calculated(book()).exhibits


def test_a_benchmark_is_in_neither_summary():
    experience = NO_PREMIUM + "\nregion,2024-12-31,1000,700000"
    result = calculated(
        book(experience=experience, keys={"region": {"benchmark": True}}, indication_method="pure-premium")
    )
    assert list(result.exhibits["rate-summary"].rows) == ["book"]
    assert "left-out-of-summary" not in codes(result)


def test_a_change_as_complement_gives_no_rate_without_an_average_premium():
    settings = {"indication_method": "pure-premium", "complement": "change", "complement_value": 0.1, **HALF}
    result = calculated(book(experience=NO_PREMIUM, **settings))
    assert result.figure(TOTAL + "indicated_rate").value is None
    assert "no-average-premium" in codes(result)
