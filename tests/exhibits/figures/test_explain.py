"""Explanations, on a small indication that is worked by hand."""

import pytest

from exhibits.figures import functions as fn
from exhibits.figures.contents import at_default, by_coverage
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.explain import alternatives, explain, label_of
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import Constant, Solved
from exhibits.figures.formula_text import with_numbers
from exhibits.figures.ledger import Ledger
from exhibits.figures.result import Heading, Result
from exhibits.figures.selection import Selection


def calculated(*selections):
    ledger = Ledger(selections)
    data = ledger.exhibit("data.losses", "Losses", Step.DATA, [Column("paid", "Paid", AMOUNT)])
    columns = [Column("paid", "Paid", AMOUNT), Column("change", "Change", CHANGE, "{paid} over 1,000, less 1")]
    trend = ledger.exhibit("trend", "Trucks, trend", Step.TREND, columns, coverage="Trucks")
    for row, (year, amount) in enumerate([("2022", 1100), ("2023", 1250)], start=2):
        uploaded = data.row(year).put("paid", amount)
        uploaded.source_row = row
        paid = trend.row(year).put("paid", uploaded)
        trend[year].put("change", paid / 1000 - 1)
    changes = trend.column("change")
    average = trend.summary_row("average").put("change", fn.average(changes))
    trend.summary_row("2-point", "2-point fit").put("change", Solved(0.136, "least squares", changes))
    trend.summary_row("selected").put("change", fn.rounded(average, 2), judgment=True)
    return Result(Heading("toy", "Toy", "Toy"), ledger.exhibits)


def explained(address, *selections):
    result = calculated(*selections)
    return explain(result, result.figure(address))


def test_formula_is_given_in_words_and_with_the_numbers_in():
    explanation = explained("trend/2023/change")
    assert (explanation.words, explanation.numbers) == ("Paid over 1,000, less 1", "1,250 ÷ 1,000 − 1")
    assert [figure.address for figure in explanation.inputs] == ["trend/2023/paid"]
    assert [figure.address for figure in explanation.feeds] == ["trend/average/change", "trend/2-point/change"]


def test_row_computed_from_the_others_does_not_borrow_their_formula():
    assert explained("trend/average/change").words == "average(Change (2022), Change (2023))"


def test_rounding_is_said_in_the_unit_of_the_figure():
    assert explained("trend/selected/change").numbers == "+17.5%, rounded to the nearest 1%"


def test_solved_figure_names_its_method_and_traces_to_the_uploaded_rows():
    explanation = explained("trend/2-point/change")
    assert explanation.methods == ["least squares"]
    assert [(source.table, source.rows) for source in explanation.sources] == [("losses", [2, 3])]


def test_replaced_figure_hides_the_rows_behind_it():
    explanation = explained("trend/selected/change", Selection("trend/2022/change", "value", 0.05))
    assert [source.rows for source in explanation.sources] == [[3]]


def test_fits_and_averages_are_offered_only_for_the_selected_figure():
    result = calculated()
    assert [figure.text for figure in alternatives(result.figure("trend/selected/change"))] == ["+17.5%", "+13.6%"]
    assert alternatives(result.figure("trend/2022/change")) == []


def test_labels_stand_for_addresses():
    result = calculated()
    assert label_of(result, "trend/*/change") == "Trucks, trend: Change, every row"
    assert [label_of(result, address) for address in ("trend/1999/change", "nonsense")] == [
        "trend/1999/change",
        "nonsense",
    ]


def test_contents_are_searched_and_a_selection_takes_a_judgment_off_the_list():
    result = calculated()
    assert [(each.name, list(each.steps)) for each in by_coverage(result)] == [
        ("Whole review", [Step.DATA]),
        ("Trucks", [Step.TREND]),
    ]
    assert [each.name for each in by_coverage(result, "TREND truck")] == ["Trucks"]
    assert at_default(result) == {Step.TREND: [[result.figure("trend/selected/change")]]}
    assert at_default(calculated(Selection("trend/selected/change", "cap", max=0.5))) == {}


A, B, C = Constant(8), Constant(4), Constant(2)


@pytest.mark.parametrize(
    ("expr", "text"),
    [
        (A - (B - C), "8 − (4 − 2)"),
        (A - B - C, "8 − 4 − 2"),
        (A / (B * C), "8 ÷ (4 × 2)"),
        ((A + B) * C, "(8 + 4) × 2"),
        ((A**B) ** C, "(8 ^ 4) ^ 2"),
        (A + Constant(-2), "8 + (-2)"),
        (A * -(B + C), "8 × (−(4 + 2))"),
        (fn.when(A > B, C, 0) + 1, "(if 8 > 4 then 2, otherwise 0) + 1"),
        (fn.mean([A, B], [C, 1]), "(8 × 2 + 4 × 1) ÷ (2 + 1)"),
        (fn.mean([A, B], [0, 0]), "average(8, 4)"),
        (A * fn.or_else(Constant(1.24), 1), "8 × 1.24"),
        (A * fn.or_else(Constant(None), B + C), "8 × (4 + 2)"),
        (A - fn.total([B, C]), "8 − (4 + 2)"),
        (A / fn.product([B, C]), "8 ÷ (4 × 2)"),
        (fn.lesser(fn.sqrt(B / A), 1), "min(√(4 ÷ 8), 1)"),
        (fn.when(B > 0, A / B, Constant(None)), "8 ÷ 4"),
        (fn.when(B < 0, A / B, Constant(None)), "if 4 < 0 then 8 ÷ 4, otherwise blank"),
        (fn.total([1] * 42), f"{'1 + ' * 40}… (2 more)"),
    ],
)
def test_brackets_keep_the_order_of_operations(expr, text):
    assert "".join(term.text for term in with_numbers(expr)) == text
