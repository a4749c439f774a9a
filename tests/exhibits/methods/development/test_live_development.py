"""Every development exhibit is live in the workbook, and a what-if on it equals a full calculation."""

import pytest

import exhibits
from tests.exhibits.methods.development.books import FOUR_YEARS, STATE, book, triangles
from tests.exhibits.render.workbook.edits import silent_faults
from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.support import calculated, value, vary

PAID = {2021: [40, 120, 170, 205], 2022: [35, 110, 160], 2023: [90, 260], 2024: [60]}
OPEN = {2021: [12, 8, 4, 2], 2022: [11, 6, 4], 2023: [18, 12], 2024: [13]}
CLOSED = {2021: [8, 16, 21, 23], 2022: [7, 15, 19], 2023: [15, 28], 2024: [11]}


@pytest.fixture(scope="module")
def review():
    return book(
        triangles=triangles(reported=FOUR_YEARS, paid=PAID, open=OPEN, closed=CLOSED),
        patterns="segment,measure,age_months,link,to_ultimate\nbook,paid,12,3,\nbook,paid,24,,2\nbook,paid,60,,1.05",
        development_comparisons=["volume-2", "geometric-all", "medial-all"],
        triangle_weight=[0.8, 0.5],
        tail_curve="inverse-power",
        tail_end_months=120,
        case_adequacy_trend=0.08,
        mack=True,
    )


@pytest.fixture(scope="module")
def result(review):
    return calculated(review)


@pytest.fixture(scope="module")
def workbook(result):
    return Recalculated(result)


def test_the_workbook_recalculates_to_every_figure(workbook):
    assert workbook.differences() == []
    assert not workbook.is_stale


@pytest.mark.parametrize(
    ("address", "number"),
    [
        ("data.triangles/book.state.2022-12-31.24/losses", 190),
        ("data.triangles/book.state.2023-12-31.12.paid/losses", 70),
        ("data.triangles/book.state.2024-12-31.12.open/losses", 15),
        ("data.patterns/book.24.paid/to_ultimate", 1.9),
        ("assumptions/all/triangle_weight_2", 0.3),
        ("assumptions/all/case_adequacy_trend", 0.02),
    ],
)
def test_an_edited_input_flows_through_the_workbook(workbook, review, result, address, number):
    assert silent_faults(workbook, review, result.figure(address), number) == []


@pytest.mark.parametrize(
    ("address", "number"),
    [
        ("assumptions/all/tail_end_months", 240),
        ("data.triangles/book.state.2021-12-31.48/losses", 220),
        ("data.triangles/book.state.2022-12-31.12.paid/losses", 0),
    ],
)
def test_an_edit_that_changes_the_points_of_a_fit_marks_the_workbook(workbook, review, result, address, number):
    assert silent_faults(workbook, review, result.figure(address), number) is None


@pytest.mark.parametrize(
    ("address", "number"),
    [
        (f"{STATE}/selected/24", 1.2),
        (f"{STATE}/2022-12-31/12", 1.9),
        (f"{STATE}/selected/36", 1),
        (f"{STATE}.paid/weight/12", 0.1),
        ("pattern.book.paid/link/24", 1.7),
        ("average-case.book.state/2024-12-31/12", 9),
    ],
)
def test_a_what_if_equals_a_full_calculation(review, result, address, number):
    selection = value(address, number)
    replayed, afresh = exhibits.what_if(review, result, [selection]), calculated(vary(review, selection))
    assert replayed.figures == afresh.figures != result.figures
    assert replayed.findings == afresh.findings
