"""Selections that reach back stay live in a workbook, or the workbook says that it is out of date."""

import pytest

from tests.exhibits.render.workbook.edits import nudged, silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.exhibits.types.increased_limits.cases import small
from tests.exhibits.types.increased_limits.test_source_data import TRIANGLES, pages
from tests.support import calculated, cap, no_change, value, vary

ULAE = "expense.all-lines/selected/ratio"
CELLS = "a,1000,1000,0.9\na,1000,4000,1.05\na,2000,2000,1.1\na,2000,3000,\na,2000,6000,1.3"
SELECTIONS = {
    "changes": [
        value("summary/total/selected_change", 0.1),
        cap("summary/a/indicated_change", high=0.08),
        cap("changes.a/*/selected_change", high=0.09),
        cap("manual.a/*/selected_change", high=0.12),
    ],
    "frozen": [no_change("changes.a/2000/selected_change")],
}


def with_pages(*selections):
    return small(
        *selections,
        assumptions={"all": {"risk_lambda": 1e-5, "risk_a": 0.01, "risk_c": 0.01, "nbar_a": 50, "nbar_c": 90}},
        manual=f"segment,occurrence_limit,aggregate_limit,current_factor\n{CELLS}",
        frequency="weight,r,beta\n1,2,4",
    )


@pytest.mark.parametrize("name", SELECTIONS)
def test_no_edit_of_an_input_leaves_the_workbook_silently_wrong(name):
    review = with_pages(*SELECTIONS[name])
    book = Recalculated(calculated(review))
    assert (book.differences(), book.is_stale) == ([], False)
    for figure in book.result.all_figures():
        if figure.is_input and figure.column != "year_end_month":
            assert not silent_faults(book, review, figure, nudged(figure.value, 1.3)), figure.address


def test_another_ulae_ratio_reaches_the_pages_through_the_selected_changes():
    review = with_pages(*SELECTIONS["changes"])
    book = Recalculated(calculated(review))
    with book.edited({ULAE: 0.6}):
        behind = [address for address, *_ in book.differences(calculated(vary(review, value(ULAE, 0.6))))]
        assert behind == ["risk-load/total/lambda_for_target"]
        assert "Scale of the risk load" in book.banner


@pytest.mark.parametrize("row", ["summary/total", "changes.a/2000", "manual.a/2000-2000"])
def test_a_change_typed_into_the_workbook_raises_the_banner(row):
    book = Recalculated(calculated(with_pages()))
    with book.edited({f"{row}/selected_change": 0.5}):
        assert book.is_stale


def test_triangles_page_weights_and_the_variance_of_counts_are_live():
    review = vary(pages(), triangles=TRIANGLES, alae_ratios=None)
    book = Recalculated(calculated(review))
    assert (book.differences(), book.is_stale) == ([], False)
    edits = [
        "data.triangles/a-alae.multistate.2016-12-31.24/losses",
        "data.manual/a.2000.4000/loss_weight",
        "data.frequency/1/r",
    ]
    for figure in map(book.result.figure, edits):
        assert not silent_faults(book, review, figure, figure.value * 1.3), figure.address
    with book.edited({edits[1]: 9}):
        assert (book.differences(calculated(vary(review, value(edits[1], 9)))), book.is_stale) == ([], False)
