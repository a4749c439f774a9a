"""Triangles of several measures, and link ratios, through each way of reading them."""

from dataclasses import replace

import pytest

from exhibits import Table, load, review_type
from exhibits.intake import ReadOptions, attempt_file, write_input_workbook, write_review_folder
from exhibits.intake.updates.differences import differences, subtotals, totals
from exhibits.intake.updates.merge_triangles import join_the_others
from exhibits.intake.updates.shared_rows import Part, join, own_rows
from tests.exhibits.methods.development.books import AMOUNTS, book, triangles
from tests.support import calculated

KIND = review_type("rate-indication")
TRIANGLES = KIND.table("triangles")
WIDE = """segment,scope,measure,period_end,12,24,36
book,state,,2022,1000,1500,1650
book,state,,2023,1200,1920,
book,state,,2024,1400,,
book,state,Paid,2022,400,1000,1400
book,state,Paid,2023,500,1200,
book,state,Paid,2024,700,,
"""
BARE = "Year,12,24,36\n2022,400,1000,1400\n2023,500,1200,\n2024,700,,\n"
BOOK = {"segment": "book", "scope": "state"}


@pytest.fixture
def attempt(tmp_path):
    def attempt(text, spec=TRIANGLES, **options):
        (tmp_path / "upload.csv").write_text(text)
        return attempt_file(tmp_path / "upload.csv", spec, ReadOptions(**options))

    return attempt


def figures_of(table):
    return calculated(replace(book(), tables={**book().tables, table.name: table})).figures


def test_a_wide_file_of_two_measures_reads_like_a_long_one(attempt):
    wide, long = attempt(WIDE), attempt(triangles("reported", "paid"))
    assert wide.reading.findings == long.reading.findings == []
    assert figures_of(wide.table) == figures_of(long.table)


def test_an_empty_measure_and_reported_are_the_same_row(attempt):
    [error] = attempt(WIDE + "book,state,reported,2024,1400,,\n").reading.findings
    assert "duplicate of row 4" in error.message
    assert "segment or measure" in error.remedy


def test_reserves_and_open_claims_fall_with_age_without_a_question(attempt):
    assert attempt(triangles(*AMOUNTS)).reading.findings == []


def test_increments_are_added_up_but_not_the_reserves_beside_them(attempt):
    read = attempt(
        triangles("case", paid={2022: [400, 600, 400], 2023: [500, 700], 2024: [700]}), amounts="incremental"
    )
    assert [finding.code for finding in read.reading.findings] == ["balance-not-added"]
    assert figures_of(read.table)["triangle.book.state/2022-12-31/36"] == 1400 + 250


def test_changes_in_reserves_are_added_up_in_a_file_of_their_own(attempt):
    read = attempt(triangles(case={2022: [600, -100, -250]}), amounts="incremental")
    assert read.table.frame["losses"].tolist() == [600, 500, 250]


def test_a_gap_is_found_in_its_own_measure(attempt):
    [finding] = attempt(WIDE.replace("400,1000,", "400,,")).reading.findings
    assert "book, state, paid has a gap" in finding.message


def test_a_short_second_period_is_no_gap(attempt):
    text = "segment,scope,period_end,6,12,18\nbook,state,2024-12-31,900,2700,3600\nbook,state,2025-06-30,1000,,"
    assert attempt(text).reading.findings == []


def test_a_bare_triangle_is_offered_its_measure_and_is_reported_without_an_answer(attempt):
    read = attempt(BARE, constants=BOOK)
    assert read.reading.findings == []
    assert "paid" in read.reading.questions["constants.measure"].choices
    assert "development.book.state/selected/12" in figures_of(read.table)


def test_a_triangle_whose_title_names_another_measure_draws_the_question(attempt):
    titled = f"Cumulative paid losses\n\n{BARE}"
    [finding] = attempt(titled, constants=BOOK).reading.findings
    assert (finding.code, finding.column) == ("open-question", "measure")
    assert attempt(titled, constants=BOOK | {"measure": "paid"}).reading.findings == []


@pytest.mark.parametrize("stored_without_the_column", [False, True])
def test_a_paid_triangle_joins_the_reported_one(attempt, tmp_path, stored_without_the_column):
    in_use = attempt(triangles("reported")).table
    if stored_without_the_column:
        in_use = Table("triangles", in_use.frame.drop(columns="measure"))
    read = attempt(BARE, constants=BOOK | {"measure": "paid"}, others="keep")
    join_the_others(read, in_use, tmp_path)
    assert figures_of(read.table)["paid-to-reported.book.state/2024-12-31/12"] == 0.5
    assert differences(TRIANGLES, read.table.frame, in_use.frame)["removed"]["count"] == 0
    assert [each["before"] for each in totals(TRIANGLES, read.table.frame, in_use.frame)] == [4970, None]


def test_a_triangle_without_a_measure_replaces_only_the_reported_one(attempt, tmp_path):
    in_use = attempt(triangles("reported", "claims")).table
    read = attempt(BARE, constants=BOOK, others="keep")
    join_the_others(read, in_use, tmp_path)
    found = figures_of(read.table)
    assert found["reported-severity.book.state/2024-12-31/12"] == 700 / 125


def test_a_state_of_a_batch_adds_its_own_measures_to_the_shared_triangles(attempt, tmp_path):
    shared = Part(attempt(triangles("reported").replace("reported", "")).table, "the shared file")
    own = Part(attempt(triangles("reported", "paid")).table, "the state's file")
    added = own_rows(TRIANGLES, shared, own)
    assert set(added.frame["measure"]) == {"paid"}
    joined = join(TRIANGLES, shared, Part(added, own.file), tmp_path / "joined.csv")
    assert figures_of(joined) == figures_of(own.table)


def test_the_preview_adds_up_each_measure_apart(attempt):
    frame = attempt(triangles("reported", "claims")).table.frame
    assert [(each["label"], each["total"]) for each in totals(TRIANGLES, frame, None)] == [
        ("losses, latest diagonal", 4970),
        ("claims, latest diagonal", 382),
    ]
    assert {row["key"] for row in subtotals(TRIANGLES, frame)["rows"]} == {"book, state", "book, state, claims"}


@pytest.mark.parametrize("ages", ["12,24,36", "12-24,24-36,36-48", "12 to 24,24 to 36,36 to 48"])
def test_link_ratios_may_be_wide(attempt, ages):
    text = f"Accident year,{ages}\n2021,4.1,1.7,1.2\n2022,3.9,1.6,\n2023,4.0,,\nAverage,4.0,1.65,1.2\n"
    read = attempt(text, KIND.table("link_ratios"), constants={"segment": "book"})
    assert "open-question" not in [finding.code for finding in read.reading.findings]
    assert read.table.frame["age_months"].tolist() == [12, 24, 36, 12, 24, 12]
    assert read.table.frame["link"].tolist() == [4.1, 1.7, 1.2, 3.9, 1.6, 4.0]


@pytest.mark.parametrize("weight", [0.6, [0.6]])
def test_measures_and_a_weight_come_back_from_a_folder_and_from_an_input_workbook(tmp_path, weight):
    patterns = "segment,measure,age_months,to_ultimate\nbook,paid,12,4\nbook,paid,48,1"
    review = book(triangles=triangles("paid", "case", "open"), patterns=patterns, triangle_weight=weight)
    write_review_folder(review, KIND, tmp_path / "folder")
    with (tmp_path / "inputs.xlsx").open("wb") as file:
        write_input_workbook(review, KIND, file)
    for name in ("folder", "inputs.xlsx"):
        again = load(tmp_path / name)
        assert again.assumptions["all"]["triangle_weight"] == weight
        assert calculated(again).figures == calculated(review).figures
