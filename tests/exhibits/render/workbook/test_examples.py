"""The workbook of each example, recalculated by ironcalc, against the engine."""

import io
import random
from dataclasses import replace
from functools import cache

import pytest
from python_calamine import CalamineWorkbook

import exhibits
from exhibits import Selection
from exhibits.examples import example_names
from exhibits.figures.exhibit import ASSUMPTIONS, Step
from exhibits.figures.figure import Figure, leaves
from tests.exhibits.render.workbook.edits import nudged, silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.support import example, example_result

TREND = "trend.ttt-collision-severity-500/selected/annual_change"
TERRITORY_CAP = Selection("loss-costs.ttt-collision/*/selected_change", "cap", min=-0.09, reason="Limits swings.")
each_example = pytest.mark.parametrize("name", example_names())


@cache
def exported(name):
    return example(name), Recalculated(example_result(name))


def selecting(review, *selections):
    return exhibits.calculate(replace(review, selections=[*review.selections, *selections])).raise_for_errors()


@each_example
def test_recalculation_gives_every_figure_of_the_engine(name):
    _, book = exported(name)
    assert book.differences() == []
    assert not book.is_stale


@each_example
def test_cached_values_show_the_figures_to_a_viewer_that_does_not_calculate(name):
    _, book = exported(name)
    cached = CalamineWorkbook.from_filelike(io.BytesIO(book.bytes))
    header, *rows = cached.get_sheet_by_name("Index").to_python()
    assert (cached.sheet_names[-1], header) == ("Index", ["Address", "Value"])
    assert rows == [[each.address, "" if each.value is None else each.value] for each in book.result.all_figures()]
    assert {cached.get_sheet_by_name(sheet).to_python()[0][0] for sheet in cached.sheet_names[:-1]} == {book.banner}


@each_example
def test_nine_in_ten_derived_figures_are_formulas(name):
    _, book = exported(name)
    derived = [figure for figure in book.result.all_figures() if not figure.exhibit.holds_inputs]
    # Totals of records that are shown as data take the place of uploaded tables.
    derived = [figure for figure in derived if not (figure.exhibit.step == Step.DATA and figure.is_solved)]
    numbers = [figure for figure in derived if not book.formula(figure.address)]
    assert len(numbers) <= 0.1 * len(derived), sorted({figure.exhibit.name for figure in numbers})
    # A formula of constants alone follows no edit, so it holds too of those that refer to a cell, against the solved.
    live = [figure for figure in derived if any(isinstance(leaf, Figure) for leaf in leaves(figure.final))]
    solved = {figure for figure in derived if figure.is_solved} - set(live)
    assert all(book.formula(figure.address) for figure in live)
    assert len(live) >= 9 * len(solved)


@each_example
def test_an_edited_input_gives_the_engines_figures_or_raises_the_banner(name):
    review, book = exported(name)
    rng = random.Random(name)
    inputs = [figure for figure in book.result.all_figures() if figure.is_input and not figure.selections]
    assumptions = [figure for figure in inputs if figure.exhibit.name == ASSUMPTIONS]
    for figure in [*rng.sample(assumptions, min(3, len(assumptions))), *rng.sample(inputs, min(3, len(inputs)))]:
        assert not silent_faults(book, review, figure, nudged(figure.value, rng.choice([0.8, 1.3]))), figure.address


@each_example
def test_a_judgment_typed_over_gives_the_engines_figures_or_raises_the_banner(name):
    review, book = exported(name)
    places = [each for each in book.result.all_figures() if each.judgment and each.value and not each.frozen]
    trends = [each for each in places if each.exhibit.step == Step.TREND]
    rng = random.Random(name)
    for figure in [*rng.sample(trends, min(1, len(trends))), *rng.sample(places, min(2, len(places)))]:
        value = round(figure.value * 1.1, 4)
        with book.edited({figure.address: value}):
            if not book.is_stale:
                assert book.differences(selecting(review, Selection(figure.address, "value", value))) == []


def test_a_selected_trend_changed_in_both_gives_the_same_figures():
    review, book = exported("commercial-auto")
    changed = selecting(review, Selection(TREND, "value", 0.07))
    assert changed.overall.value > book.result.overall.value
    with book.edited({TREND: 0.07}):
        assert book.differences(changed) == []
        assert not book.is_stale


def test_with_a_territory_cap_in_force_the_same_edit_raises_the_banner():
    book = Recalculated(selecting(exported("commercial-auto")[0], TERRITORY_CAP))
    assert book.result["loss-costs.ttt-collision/total/build_back"] < 1
    assert book.differences() == []
    assert not book.is_stale
    with book.edited({TREND: 0.07}):
        assert book.is_stale
        assert book.result.exhibits["loss-costs.ttt-collision"].title in book.banner


@pytest.mark.parametrize(
    "address", ["relativities.ttt-liability.territory/101/selected", "loss-costs.ttt-liability/101/selected_change"]
)
def test_a_typed_selection_that_calls_for_build_back_raises_the_banner(address):
    _, book = exported("commercial-auto")
    with book.edited({address: 0.5}):
        assert book.is_stale
