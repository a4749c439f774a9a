"""The checklist, a coverage's steps and search, on the Tennessee commercial auto review."""

from dataclasses import replace

import pytest

import exhibits
from exhibits.examples import load_example
from exhibits.figures.exhibit import Step
from exhibits.guide.checklist import checklist
from exhibits.guide.coverages import coverage_of_lines, walk
from exhibits.guide.search import search

TRUCKS = "Trucks, tractors and trailers: liability"
RATIOS = "Trucks, tractors and trailers: bodily injury, multistate development: selected ratios"


@pytest.fixture(scope="module")
def review():
    return load_example("commercial-auto")


@pytest.fixture(scope="module")
def result(review):
    return exhibits.calculate(review)


@pytest.mark.parametrize(
    ("words", "exhibit", "place"),
    [
        ("LDFs", "development.ttt-bi.multistate", None),
        ("tail", "development.ttt-bi.multistate", "123 to ultimate"),
        ("ULAE", "expense.bi", None),
        ("off-balance", "relativities.ttt-liability.territory", "Off-balance"),
        ("offbalance", "relativities.ttt-liability.territory", "Off-balance"),
        ("territory 109", "loss-costs.ttt-liability", "Territory 109"),
        ("territory 109 credibility", "relativities.ttt-liability.territory", "Territory 109, Credibility"),
    ],
)
def test_search_finds_rows_columns_and_analysts_words(result, words, exhibit, place):
    hit = next(hit for hit in search(result, words) if hit.exhibit.name == exhibit)
    assert (hit.places[0].label if hit.places else None) == place


@pytest.mark.parametrize("words", ["territory 1090", "", "(*", "zebra"])
def test_search_finds_nothing_that_is_not_there(result, words):
    assert search(result, words) == []


def test_checklist_has_development_and_caps_and_follows_their_selections(review, result):
    before = {item.label: item for item in checklist(result)}
    ratios = before[RATIOS]
    uncapped = before["Taxis and limousines: liability, loss costs: cap"]
    assert not ratios.is_selected
    assert not uncapped.is_selected

    added = [exhibits.Selection(ratios.address, "value", 1.3), exhibits.Selection(uncapped.address, "cap", max=0.1)]
    after = checklist(exhibits.what_if(review, result, [*review.selections, *added]))
    by_address = {item.address: item for item in after}
    assert by_address[ratios.address].is_selected
    assert by_address[uncapped.address].is_selected
    assert by_address[uncapped.address].text == "Cap: at most +10.0%"


def test_a_judgment_that_reaches_nothing_filed_is_left_out(result):
    kept = {name: replace(each, manual={}) for name, each in result.exhibits.items() if each.step != Step.SUMMARY}
    assert checklist(replace(result, exhibits=kept)) == []


def test_a_coverage_walks_through_its_own_exhibits_and_the_shared_ones_that_it_reads(result):
    steps = walk(result, TRUCKS).steps
    assert next(iter(steps)) == Step.DATA
    assert "expense.bi" in [exhibit.name for exhibit in steps[Step.EXPENSES]]
    assert "expense.physical-damage" not in [exhibit.name for exhibit in steps[Step.EXPENSES]]
    assert TRUCKS in walk(result, "Taxis and limousines: liability").rests_on


def test_summary_lines_find_their_coverage_and_subtotals_have_none(result):
    lines = coverage_of_lines(result, result.exhibits["summary"])
    assert (lines["ttt-liability"], lines["ppt-uim"]) == (TRUCKS, "Underinsured motorists")
    assert "liability" not in lines
