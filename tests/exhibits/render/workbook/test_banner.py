"""Edits that the formulas cannot follow raise the banner; those that they can do not."""

import pytest

from tests.exhibits.render.workbook.recalculation import Recalculated
from tests.exhibits.render.workbook.reviews import fleet

DATA = "Data, Experience"


@pytest.fixture(scope="module")
def book():
    return Recalculated(fleet())


def beside(book, address, *, down=0, right=0):
    sheet, row, column = book.home(address)
    return sheet, row + down, column + right


def test_a_cap_stays_live_and_the_banner_stays_down(book):
    assert book.value("indication/total/change") == 0.25
    with book.edited({"assumptions/all/trend": 0, "data.experience/2022/losses": 9999}):
        assert book.value("indication/total/change") == pytest.approx(0.2)
        assert book.value("costs/north/revised") == pytest.approx(1584)
        assert not book.is_stale


def test_the_banner_names_the_stale_exhibit_on_every_sheet_until_the_edit_is_undone(book):
    with book.edited({"data.experience/2021/claims": 41}):
        assert book.banner.startswith("OUT OF DATE: Loss costs, and all that follows.")
        assert "RateReview" in book.banner
        assert {book.model.get_cell_value(sheet, 1, 1) for sheet in range(book.index)} == {book.banner}
        assert book.model.get_cell_value(book.index, 1, 2) == book.banner
        _, row, column = book.find("Loss costs", "Contents")
        assert book.model.get_cell_value(0, row, column + 1) == "Recalculate"
    assert not book.is_stale


def test_the_banner_counts_the_exhibits_that_it_has_no_room_to_name(book):
    with book.edited({"data.experience/2021/premium": "unknown"}):
        assert book.banner.startswith("OUT OF DATE: Experience; Trucks, indication and 2 more")


@pytest.mark.parametrize(
    "edits",
    [
        pytest.param({"data.experience/2021/claims": 50, "data.experience/2023/claims": 50}, id="two that cancel"),
        pytest.param({"data.experience/2021/claims": 60, "data.experience/2023/claims": 40}, id="two swapped"),
        pytest.param({"data.experience/2021/claims": 40.000001}, id="a tiny edit"),
        pytest.param({"assumptions/all/trend": 0.3}, id="a branch taken in Python"),
        pytest.param({"data.experience/2021/premium": 0}, id="an error value"),
        pytest.param({"assumptions/all/trend": None}, id="a number cleared"),
        pytest.param({"assumptions/all/trend": "0.05"}, id="a number typed as text"),
        pytest.param({"costs/south/change": 0.1}, id="an N.C. typed over"),
    ],
)
def test_an_edit_that_the_formulas_cannot_follow_raises_the_banner(book, edits):
    with book.edited(edits):
        assert book.is_stale


@pytest.mark.parametrize(
    ("text", "sheet", "typed"),
    [
        ("2025-07-01", "Assumptions", "2026-07-01"),
        ("2025-07-01", "Assumptions", 45839),
        ("2025-07-01", "Assumptions", None),
        ("2021", DATA, "2020"),
        ("2021", DATA, 2021),
        ("Trucks", DATA, "Cars"),
    ],
)
def test_an_edit_of_a_date_a_key_or_other_text_raises_the_banner(book, text, sheet, typed):
    with book.edited({book.find(text, sheet): typed}):
        assert book.is_stale


@pytest.mark.parametrize("typed", [0, 50, "many"])
def test_filling_an_empty_input_cell_raises_the_banner(book, typed):
    with book.edited({beside(book, "data.experience/2021/claims", down=1): typed}):
        assert book.is_stale


def test_moving_a_number_to_an_empty_cell_raises_the_banner(book):
    with book.edited({beside(book, "data.experience/2021/claims", down=1): 3000, "data.experience/2022/losses": None}):
        assert book.banner.startswith("OUT OF DATE: Experience")


def test_adding_a_row_of_data_raises_the_banner(book):
    with book.edited({beside(book, "data.experience/2023/losses", down=1): 1500}):
        assert book.is_stale
