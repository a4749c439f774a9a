"""The public what-if: what it replays, what it calculates in full, and what it leaves alone."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import exhibits
from exhibits import InputError, Selection
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.formula import Solved
from exhibits.figures.serialization import from_document, to_document
from exhibits.inputs.assumption_spec import Assumption
from exhibits.replay.view import changes_behind
from tests.exhibits.replay.likeness import assert_alike
from tests.support import example, example_result, value

A, B, TOTAL = "sums/x/a", "sums/x/b", "sums/x/total"


@pytest.fixture
def review_with(monkeypatch):
    """A review of a type whose total is a + b, and which then does something more with them."""

    def make(then):
        def calculate(calc):
            columns = [Column(key, key) for key in ("a", "b", "total", "more")]
            line = calc.exhibit("sums", "Sums", Step.INDICATION, columns).row("x")
            a, b = line.put("a", 2), line.put("b", calc.assumptions.number("b"))
            calc.deliver(line.put("total", a + b))
            then(calc, line)

        kind = exhibits.ReviewType("sums", "Sums", "", (), (Assumption("b", "B", ""),), calculate)
        monkeypatch.setattr("exhibits.engine.review_type", lambda name: kind)
        return exhibits.Review("sums", assumptions={"all": {"b": 3}})

    return make


def nothing(calc, line):
    pass


UNRECORDED_BY_THEIR_AUTHOR = {
    "branch": lambda calc, line: line.put("more", 1 if line["total"].value > 6 else 0),
    "note": lambda calc, line: line.put("more", 0, note=f"From {line['total'].text}."),
    "warning": lambda calc, line: line["a"].selections and calc.warn("It is selected."),
    "look-up": lambda calc, line: line.put("more", len(calc.selections_on("sums", "x", "a"))),
    "list": lambda calc, line: line.put("more", len(calc.selections)),
    "solved": lambda calc, line: line.put("more", Solved(line["a"].value * 2, "doubling")),
}


@pytest.mark.parametrize("then", UNRECORDED_BY_THEIR_AUTHOR.values(), ids=UNRECORDED_BY_THEIR_AUTHOR)
def test_method_that_reads_a_figure_in_python_is_not_replayed_wrongly(review_with, then):
    review, selections = review_with(then), [value(A, 4)]
    changed = exhibits.what_if(review, exhibits.calculate(review), selections)
    assert changes_behind(changed) is None
    assert_alike(changed, exhibits.calculate(replace(review, selections=selections)))


def test_values_and_formulas_are_replayed_and_leave_the_start_as_it_was(review_with):
    review = review_with(nothing)
    start = exhibits.calculate(review)
    stored = to_document(start)
    formula = Selection(B, "formula", formula="{sums/x/a} * 2")
    first = exhibits.what_if(review, start, [formula])
    second = exhibits.what_if(review, first, [formula, value(A, 5)])
    third = exhibits.what_if(review, second, [])
    assert [changes_behind(each).base for each in (first, second, third)] == [start] * 3
    assert [each[TOTAL] for each in (start, first, second, third)] == [5, 6, 15, 5]
    assert from_document(to_document(second))[TOTAL] == 15
    assert to_document(start) == stored


def test_withdrawing_the_value_that_kept_a_circle_open_is_an_error(review_with):
    circle = Selection(A, "formula", formula="{sums/x/total}")
    review = replace(review_with(nothing), selections=[circle, value(TOTAL, 5)])
    start = exhibits.calculate(review).raise_for_errors()
    assert [each.code for each in exhibits.what_if(review, start, [circle]).findings] == ["formula-circle"]


def test_value_in_place_of_the_formula_that_used_a_worksheet_leaves_it_unused():
    review, start = example("harwayne-complement"), example_result("harwayne-complement")
    changed = exhibits.what_if(review, start, [value("indication.roofers/total/complement", 230)])
    assert "worksheet-not-used" in [each.code for each in changed.findings]


def test_result_of_other_inputs_is_not_used(review_with):
    review = review_with(nothing)
    other = replace(review, assumptions={"all": {"b": 10}})
    assert exhibits.what_if(other, exhibits.calculate(review), [value(A, 4)])[TOTAL] == 14


def test_values_alone_need_no_full_calculation_for_a_warning(review_with):
    calls = []

    def warn(calc, line):
        calls.append(calc.warn_if(line["total"] > 6, "It is large.", code="large"))

    review = review_with(warn)
    start = exhibits.calculate(review)
    assert exhibits.what_if_values(review, start, [value(A, 4)], [TOTAL, "no/such/one"]) == {
        TOTAL: 7,
        "no/such/one": None,
    }
    assert calls == [False]
    assert [each.code for each in exhibits.what_if(review, start, [value(A, 4)]).findings] == ["large"]
    with pytest.raises(InputError, match="names no figure"):
        exhibits.what_if_values(review, start, [value("no/such/one", 4)], [TOTAL])


def test_threads_may_start_from_one_result(review_with):
    review = review_with(nothing)
    start = exhibits.calculate(review)
    with ThreadPoolExecutor(8) as pool:
        totals = pool.map(lambda a: exhibits.what_if(review, start, [value(A, a)]).figure(TOTAL).value, range(1, 30))
    assert list(totals) == list(range(4, 33))


@pytest.mark.parametrize(
    "address",
    [
        "trend.ttt-otc-severity-500/selected/annual_change",
        "development.ttt-bi.multistate/selected/15",
        "indication.ttt-liability/total/credibility",
        "indication.ttt-liability/total/selected_change",
    ],
)
def test_everyday_selections_on_commercial_auto_are_replayed(address):
    """If this fails, a method or check has begun to read more than it needs. The log says what."""
    review, start = example("commercial-auto"), example_result("commercial-auto")
    selections = [*review.selections, value(address, start[address] - 0.01)]
    assert changes_behind(exhibits.what_if(review, start, selections)) is not None
