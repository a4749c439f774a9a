import pytest

from exhibits import InputError
from exhibits.intake import ReadOptions, read_table
from exhibits.methods.development.triangles import TRIANGLES
from tests.exhibits.intake.support import AMOUNTS, EXPERIENCE, column, places

WIDE = "segment,scope,period_end,12,24,36\nbook,state,2015,100,150,165\nbook,state,2016,0,170,\nbook,state,2017,120\n"
CELLS = [(2015, 12, 100), (2015, 24, 150), (2015, 36, 165), (2016, 12, 0), (2016, 24, 170), (2017, 12, 120)]
BOOK = {"segment": "book", "scope": "state"}


@pytest.fixture
def read(tmp_path):
    def read(text, spec=TRIANGLES, **options):
        (tmp_path / "upload").write_text(text)
        return read_table(tmp_path / "upload", spec, ReadOptions(**options))

    return read


def cells(table):
    years = [date.year for date in column(table, "period_end")]
    return list(zip(years, column(table, "age_months"), column(table, "losses"), strict=True))


@pytest.mark.parametrize(
    "text", [WIDE, WIDE.replace("12,24,36", "12 months,24m,Age 36"), WIDE + "Total,,,220,320,165\n"]
)
def test_a_wide_triangle_has_a_row_for_each_filled_cell(read, text):
    table = read(text)
    assert (cells(table), table.findings) == (CELLS, ())


@pytest.mark.parametrize("corner", ["Accident year", ""])
def test_a_pasted_triangle_needs_only_its_segment_and_scope(read, corner):
    pasted = f"Paid losses\n{corner}\t12\t24\t36\r\n2015\t$100\t$150\t$165\r\n2016\t$ -\t$170\t\r\n2017\t$120\t\t\r\n"
    with pytest.raises(InputError) as caught:
        read(pasted)
    assert places(caught.value.findings) == [(2, "segment"), (2, "scope")]
    assert cells(read(pasted, constants=BOOK)) == CELLS


@pytest.mark.parametrize("headers", ["1,2,3", "0,1,2"])
def test_ages_counted_from_one_are_asked_about(read, headers):
    text = WIDE.replace("12,24,36", headers)
    with pytest.raises(InputError, match="What do they count"):
        read(text)
    assert cells(read(text, ages="years")) == CELLS


def test_a_fault_in_a_wide_triangle_names_its_age(read):
    with pytest.raises(InputError) as caught:
        read(WIDE.replace("170", "tbd"))
    assert places(caught.value.findings) == [(3, "24")]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WIDE.replace("100,150", "100,"), "2015-12-31 has no losses at 24 months"),
        (WIDE.replace("0,170", "0,"), "2016-12-31 has no losses at 24 months"),
        (WIDE.replace("book,state,2016,0,170,\n", ""), "a period is missing before 2017-12-31"),
        (WIDE.replace("150,165", "50,15").replace("0,170", "110,60"), "incremental"),
        (WIDE.replace("170", "170000"), "Losses is 170,000"),
    ],
)
def test_a_triangle_that_looks_wrong_draws_one_warning(read, text, words):
    assert [words in finding.message for finding in read(text).findings] == [True]


def test_a_year_in_thousands_draws_a_warning_on_its_row(read):
    text = "segment,period_end,loss_costs,losses\na,2015,950000,\na,2016,1210,\na,2017,1300000,\nb,2017,4,\n"
    assert places(read(text, EXPERIENCE).findings) == [(3, "loss_costs")]


def test_a_code_in_two_spellings_draws_a_warning(read):
    assert "two different codes" in read("territory,amount\nmemphis,1\nMemphis,2\n", AMOUNTS).findings[0].message


@pytest.mark.parametrize(
    "header",
    [
        "segment,scope,period_end,@12,24-month,3 years",
        "Segment,Scope,Accident year,Age in months,,\n,,,12,24,36",
        "Segment,Scope,Period end,Losses,,\n,,,12,24,36",
    ],
)
def test_ages_may_be_worded_or_on_a_row_of_their_own(read, header):
    assert cells(read(WIDE.replace("segment,scope,period_end,12,24,36", header))) == CELLS


@pytest.mark.parametrize("title", ["Losses", "Losses,paid", "Segment:,book"])
def test_a_title_above_the_corner_is_no_header(read, title):
    assert cells(read(f"{title}\n,12,24,36\n2015,100,150,165\n2016,0,170\n2017,120\n", constants=BOOK)) == CELLS


def test_an_age_s_header_may_name_its_unit(read):
    assert cells(read("segment,scope,Year,Age (months),Losses\nbook,state,2015,12,100\n")) == CELLS[:1]


def test_zeros_beyond_the_latest_diagonal_are_ages_not_yet_reached(read):
    padded = WIDE.replace("170,", "170,0").replace("120", "120,0,0")
    assert (cells(read(padded)), places(read(padded).findings)) == (CELLS, [(3, "")])
    assert cells(read(padded, padding="zero")) == sorted([*CELLS, (2016, 36, 0), (2017, 24, 0), (2017, 36, 0)])


def test_zeros_on_the_latest_diagonal_are_data(read):
    table = read(WIDE.replace("170", "0").replace("120", "0"))
    assert cells(table) == [*CELLS[:4], (2016, 24, 0), (2017, 12, 0)]


def test_rows_of_zeros_beyond_the_latest_diagonal_stay_with_a_warning(read):
    padded = [*CELLS, (2016, 36, 0), (2017, 24, 0), (2017, 36, 0)]
    rows = "".join(f"book,state,{year},{age},{losses}\n" for year, age, losses in padded)
    table = read("segment,scope,period_end,age_months,losses\n" + rows)
    assert (cells(table), places(table.findings)) == (padded, [(8, "")])


def test_a_triangle_on_its_side_is_refused_with_the_way_out(read):
    with pytest.raises(InputError, match="Head them with ages in months"):
        read("segment,scope,age_months,2016,2017\nbook,state,12,100,150\n")
