import pytest

from exhibits.inputs.schema import TableSpec, number
from tests.exhibits.intake.support import AMOUNTS, CLEAN, CLEAN_ROWS, column, places, rows


@pytest.mark.parametrize(
    "total",
    ["Total,,2500.5,800", "GRAND TOTAL,,2500.5,", ",Total,2500.5,800", ",,2500.5,800", 'trucks Total,,"$2,501",800'],
)
def test_a_totals_row_that_ties_out_is_left_out(read, total):
    table = read(f"{CLEAN}{total}\n")
    assert (rows(table), table.findings) == (CLEAN_ROWS, ())
    assert table.frame["segment"].cat.categories.tolist() == ["trucks"]


def test_a_total_that_could_pass_for_a_row_is_not_counted_twice(read):
    assert column(read("territory,amount\na,10\nb,20\nTotal,30\n", AMOUNTS), "amount") == [10, 20]


def test_subtotals_and_a_grand_total_are_each_checked_against_their_rows(read):
    content = (
        CLEAN + "Total,,2500.5,800\ncars,2017-06-30,7,1\ncars,2016-06-30,5,1\ncars,Total,12,2\nTotal,,2512.5,802\n"
    )
    assert column(read(content), "loss_costs") == [1200.5, 1300, 7, 5]


def test_a_totals_row_that_does_not_tie_out_stops_the_file_until_answered(read, refusal):
    content = CLEAN + "Total,,3900.5,800\n"
    (finding,) = refusal(content)
    assert (finding.row, finding.column) == (4, "loss_costs")
    assert "3,900.5, but the rows add up to 2,500.5" in finding.message
    assert rows(read(content, totals="leave-out")) == CLEAN_ROWS


@pytest.mark.parametrize("total", ["Total,,1250,", "Total,,1250,790"])
def test_a_total_short_of_the_sum_is_not_excused_as_an_average(refusal, total):
    assert "add up to" in refusal(f"{CLEAN}{total}\n")[0].message


def test_an_average_may_stand_beside_a_sum(read):
    assert rows(read(CLEAN + "Total,,1250.25,800\n")) == CLEAN_ROWS


def test_a_code_that_only_has_the_word_total_is_data(read):
    table = read("territory,amount\ntotal-limits,5\nTotal loss,7\nother,1\n", AMOUNTS)
    assert column(table, "amount") == [5, 7, 1]


def test_a_row_named_total_can_be_declared_data(read):
    assert column(read("territory,amount\na,10\nTotal,10\n", AMOUNTS, totals="data"), "amount") == [10, 10]


def test_an_unnamed_last_row_that_is_no_sum_is_a_fault(refusal):
    assert places(refusal(CLEAN + ",,9000,1\n")) == [(4, "segment"), (4, "period_end")]


def test_a_total_whose_label_is_in_a_column_that_is_not_read_is_still_found(read):
    layers = TableSpec("layers", "", "", (number("loss", ""), number("limit", "")))
    table = read("note,loss,limit\na,1,10\nb,2,10\nc,4,20\nTotal,7,40\n", layers)
    assert (column(table, "loss"), places(table.findings)) == ([1, 2, 4], [(5, "")])
