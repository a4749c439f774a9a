"""Codes such as 25/50 and BI/PD give the figures that 25-50 and BI-PD do, and reach every output."""

import io
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

import exhibits
from exhibits.intake import read_review, write_review_folder
from tests.exhibits.types.commercial_auto.small import VANS
from tests.support import calculated, cap, value, vary


def renamed(review, old, new):
    tables = {}
    for name, table in review.tables.items():
        tables[name] = table.frame.to_csv(index=False).replace(old, new)
    assumptions = {key.replace(old, new): values for key, values in review.assumptions.items()}
    return vary(replace(review, assumptions=assumptions), **tables)


@pytest.fixture(scope="module")
def slashed():
    return renamed(VANS, "vans", "vans/cars")


def test_a_segment_with_a_slash_has_the_same_figures_at_escaped_addresses(slashed):
    plain = calculated(VANS).figures
    assert calculated(slashed).figures == {key.replace("vans", "vans%2Fcars"): each for key, each in plain.items()}


@pytest.mark.parametrize("row", ["vans/cars", "vans%2Fcars"])
def test_a_selection_finds_a_row_with_a_slash_in_either_spelling(slashed, row):
    result = calculated(vary(slashed, value(f"summary/{row}/selected_change", 0.07)))
    assert result.figure(f"summary/{row}/selected_change").value == 0.07


def test_a_cap_reaches_the_rows_of_an_exhibit_with_a_slash_in_its_name(slashed):
    result = calculated(vary(slashed, cap("development.vans%2Fcars.state/*/12", high=1.01)))
    assert result["development.vans%2Fcars.state/selected/12"] == pytest.approx(1.01)


def test_the_code_comes_back_from_a_folder_and_prints_as_written(slashed, tmp_path):
    write_review_folder(slashed, exhibits.review_type(slashed.type), tmp_path / "review")
    result = calculated(read_review(tmp_path / "review", exhibits.review_type))
    assert result.figures == calculated(slashed).figures
    exhibits.write_workbook(result, tmp_path / "filing.xlsx")
    book = CalamineWorkbook.from_filelike(io.BytesIO((tmp_path / "filing.xlsx").read_bytes()))
    assert any("vans/cars" in str(book.get_sheet_by_name(name).to_python()) for name in book.sheet_names)
