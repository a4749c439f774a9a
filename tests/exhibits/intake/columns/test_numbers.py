import pytest

from tests.exhibits.intake.support import AMOUNTS, CHANGES, CLASSES, EXPERIENCE, column, places


def amounts(*cells, delimiter=",", header="amount"):
    return f"territory{delimiter}{header}\n" + "".join(f't{n}{delimiter}"{cell}"\n' for n, cell in enumerate(cells))


def changes(*cells, header="change"):
    return f"effective_date,{header}\n" + "".join(f"2017-07-01,{cell}\n" for cell in cells)


def test_numbers_are_read_as_people_write_them(read):
    written = {
        "$1,234": 1234,
        " $ 1,234.50 ": 1234.5,
        "(500)": -500,
        "($1,234.50)": -1234.5,
        "$(7)": -7,
        "-$7": -7,
        "500-": -500,
        "−3": -3,
        "+.5": 0.5,
        "6.8%": 0.068,
        "(1.1%)": -0.011,
        "1.5E+03": 1500,
        "1\u00a0234.5": 1234.5,
        "$ -": 0,
        "N/A": None,
        "": None,
    }
    assert column(read(amounts(*written), AMOUNTS), "amount") == list(written.values())


@pytest.mark.parametrize("cell", ["1,23,4", "1.2.3", "5k", "12 34", "(5", "--5", "-(5)", "0x1F", "5 USD each", "<5"])
def test_what_only_looks_like_a_number_is_refused(refusal, cell):
    assert places(refusal(amounts("2.5", cell), AMOUNTS)) == [(3, "amount")]


@pytest.mark.parametrize(
    ("delimiter", "cells", "values"),
    [
        (",", ["1.234"], [1.234]),
        (",", ["1,234", "12,500"], [1234, 12500]),
        (";", ["1.234", "12,5"], [1234, 12.5]),
        (";", ["1,234", "1.234,5"], [1.234, 1234.5]),
        (";", ["1.234", "0.5", "12.25"], [1.234, 0.5, 12.25]),
        ("\t", ["1,234", "1,234,567"], [1234, 1234567]),
        ("\t", ["1,234", "$2,500"], [1234, 2500]),
        ("\t", ["1,234", "0,637", "12,5"], [1.234, 0.637, 12.5]),
    ],
)
def test_the_decimal_mark_is_taken_from_what_the_file_proves(read, delimiter, cells, values):
    table = read(amounts(*cells, delimiter=delimiter), AMOUNTS)
    assert column(table, "amount") == values
    assert table.findings == ()


def test_another_column_can_prove_the_decimal_mark(read):
    table = read("segment;period_end;loss_costs;losses\na;2017;1.234;0,5\n", EXPERIENCE)
    assert column(table, "loss_costs") == [1234]


@pytest.mark.parametrize(("cell", "point", "comma"), [("1.234", 1.234, 1234), ("1,234", 1234, 1.234)])
def test_with_semicolons_and_no_proof_the_decimal_mark_is_asked_for(read, refusal, cell, point, comma):
    content = amounts("5", cell, delimiter=";")
    (question,) = refusal(content, AMOUNTS)
    assert (question.row, f"'{cell}'" in question.message, 'decimal = "point"' in question.remedy) == (3, True, True)
    assert column(read(content, AMOUNTS, decimal="point"), "amount") == [5, point]
    assert column(read(content, AMOUNTS, decimal="comma"), "amount") == [5, comma]


def test_with_tabs_and_no_proof_the_american_reading_comes_with_a_warning(read):
    table = read(amounts("3,440", "950", delimiter="\t"), AMOUNTS)
    assert (column(table, "amount"), places(table.findings)) == ([3440, 950], [(2, "amount")])


@pytest.mark.parametrize("delimiter", [",", "\t"])
def test_one_slip_of_a_comma_does_not_turn_thousands_into_decimals(refusal, delimiter):
    assert "decimal" in refusal(amounts("1,234", "5,678", "12,34", delimiter=delimiter), AMOUNTS)[0].message


def test_a_column_with_both_marks_is_refused(refusal):
    assert places(refusal(amounts("0.5", "1.25", "2,5", delimiter=";"), AMOUNTS)) == [(4, "amount")]


def test_a_whole_number_has_thousands_not_decimals(read):
    assert column(read("class\tclaims\n1\t3,073\n", CLASSES), "claims") == [3073]


def test_a_lone_dash_is_asked_about(read, refusal):
    content = amounts("5", " - ")
    assert places(refusal(content, AMOUNTS)) == [(3, "amount")]
    assert column(read(content, AMOUNTS, dash="zero"), "amount") == [5, 0]
    assert column(read(content, AMOUNTS, dash="missing"), "amount") == [5, None]


def test_changes_that_look_like_percentages_are_asked_about(read, refusal):
    content = changes("6.8", "-2.5", "0.5", "3%")
    assert ["680%" in each.message for each in refusal(content, CHANGES)] == [True]
    assert column(read(content, CHANGES, scale={"change": "percent"}), "change") == [0.068, -0.025, 0.005, 0.03]
    assert column(read(changes("6.8"), CHANGES, scale={"change": "as-written"}), "change") == [6.8]


def test_one_large_change_among_fractions_stands_with_a_warning(read):
    table = read(changes("0.05", "6.8", "0.02"), CHANGES)
    assert (column(table, "change"), places(table.findings)) == ([0.05, 6.8, 0.02], [(3, "change")])


def test_a_unit_in_the_header_is_asked_about(read, refusal):
    assert "names a unit" in refusal(changes("0.5", header="Change (%)"), CHANGES)[0].message
    assert column(read(changes("0.5%", header="Change (%)"), CHANGES), "change") == [0.005]
    content = amounts("1.1", header="Amount ($000)")
    assert "names a unit" in refusal(content, AMOUNTS)[0].message
    assert column(read(content, AMOUNTS, scale={"amount": "thousands"}), "amount") == [1100]


def test_a_title_that_speaks_of_thousands_draws_a_warning(read):
    assert "thousands" in read("Losses, in thousands\n" + amounts("5"), AMOUNTS).findings[0].message
