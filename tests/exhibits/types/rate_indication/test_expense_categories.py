"""Expenses by category, and adjustment expense. The expected values are worked by hand."""

import pytest

from tests.exhibits.types.rate_indication.filed import NO_PREMIUM, TOTAL, book, codes, messages, only_error
from tests.support import calculated, exclude, value

GENERAL = "expense-category.book.general/"
SELECTED = "underwriting.book/selected/"
THREE_YEARS = ("general,2022,100,1000,,", "general,2023,240,2000,,", "general,2024,1112,8000,,")
BY_EXPOSURE = ("general,2023,4000,50000,100,", "general,2024,18000,150000,300,")


def categories(*rows):
    header = "segment,category,year,amount,premium,exposures,ratio"
    return {"expense_categories": "\n".join([header, *(f"book,{row}" for row in rows)])}


@pytest.mark.parametrize(("average", "ratio"), [(None, 0.132), ("simple", 0.120), ("latest", 0.139)])
def test_the_selection_starts_from_the_chosen_average_rounded(average, ratio):
    result = calculated(book(tables=categories(*THREE_YEARS), fixed_share=0.25, expense_average=average))
    assert result[GENERAL + "simple/ratio"] == pytest.approx(0.359 / 3)
    assert result[GENERAL + "selected/ratio"] == ratio
    assert result[SELECTED + "fixed_expense_ratio"] == pytest.approx(ratio / 4)
    assert result[TOTAL + "indicated_change"] == pytest.approx((0.6 + ratio / 4) / (1 - 0.75 * ratio) - 1)
    assert "expense" not in messages(result, "default-used").replace("adjustment expense", "")


def test_years_count_equally_if_one_has_no_premium():
    result = calculated(book(tables=categories("general,2023,,,,0.1", "general,2024,1600,8000,,"), fixed_share=0))
    assert result[GENERAL + "weighted/ratio"] == pytest.approx(0.15)


def test_a_ratio_with_no_year_is_not_rounded():
    assert (
        calculated(book(tables=categories("general,,,,,0.12345"), fixed_share=0))[GENERAL + "selected/ratio"] == 0.12345
    )


def test_a_fixed_part_with_exposures_is_trended_to_the_date_of_writing():
    review = book(tables=categories(*BY_EXPOSURE), fixed_share=0.5, expense_trend=0.1, fixed_expense_per_exposure=7)
    result = calculated(review)
    assert result[GENERAL + "2023/trended"] == pytest.approx(20 * 1.331)
    assert result[GENERAL + "2024/trended"] == pytest.approx(30 * 1.21)
    per_exposure = (26.62 + 3 * 36.3) / 4 + 7
    assert result[SELECTED + "fixed_expense_per_exposure"] == pytest.approx(per_exposure)
    assert result[SELECTED + "fixed_expense_ratio"] == 0
    assert result[TOTAL + "indicated_rate"] == pytest.approx((600 + per_exposure) / (1 - 0.055))


def test_excluding_a_ratio_excludes_its_whole_year():
    settings = {"fixed_share": 0.5, "expense_trend": 0, "expense_average": "latest"}
    result = calculated(book(exclude(GENERAL + "2024/ratio"), tables=categories(*BY_EXPOSURE), **settings))
    assert (result[GENERAL + "selected/ratio"], result[GENERAL + "selected/trended"]) == (0.08, 20)
    assert not {"idle-selection", "excluded-still-counts"} & set(codes(result))


def test_a_wholly_fixed_category_with_exposures_needs_no_premium():
    rows = categories("general,2024,5000,,100,")
    settings = {"expense_trend": 0, "indication_method": "pure-premium"}
    result = calculated(book(experience=NO_PREMIUM, tables=rows, fixed_share=1, **settings))
    assert result["rate-summary/book/indicated_rate"] == pytest.approx(650)
    assert only_error(book(tables=rows, fixed_share=0.9, **settings)).figure == GENERAL + "selected/ratio"


def test_adjustment_expense_to_premium_counts_in_the_expenses_and_in_what_is_permissible():
    rows = categories("commission,,,,,0.2", "ulae,,,,,0.06")
    result = calculated(book(tables=rows, fixed_share=0, profit_ratio=0.04, keys={"book.ulae": {"fixed_share": 0.5}}))
    assert result[SELECTED + "lae_ratio"] == pytest.approx(0.06)
    assert result[SELECTED + "permissible_loss_lae_ratio"] == pytest.approx(0.76)
    assert result[TOTAL + "indicated_change"] == pytest.approx(0.63 / 0.73 - 1)
    assert "counted-twice" not in codes(result)
    assert "ULAE" not in messages(result, "default-used")
    assert "both to premium" in messages(calculated(book(tables=rows, fixed_share=0, ulae_ratio=0.1)), "counted-twice")


@pytest.mark.parametrize(
    ("expenses", "factor"),
    [
        (None, 1.2),
        ("segment,year,losses,expense\nbook,2024,1000,100", 1.3),
        ("segment,year,losses,alae,expense\nbook,2024,1000,200,120", 1.2 * 1.1),
    ],
)
def test_the_alae_ratio_is_added_unless_ulae_was_measured_on_both(expenses, factor):
    result = calculated(book(tables={"expenses": expenses}, alae_ratio=0.2))
    assert result[TOTAL + "alae_ratio"] == 0.2
    assert result[TOTAL + "loss_lae_ratio"] == pytest.approx(0.6 * factor)


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        (THREE_YEARS, {"fixed_share": None}, "'fixed_share'"),
        (THREE_YEARS, {"fixed_share": 1.5}, "'fixed_share'"),
        (BY_EXPOSURE, {}, "'expense_trend'"),
        (("general,,,,,0.1", "general,2024,,,,0.1"), {}, "no year beside other rows"),
        (("general,,10,100,5,",), {}, "exposures but no year"),
        (("general,24,10,100,5,",), {"expense_trend": 0}, "24 is not a year"),
        (("general,2024,10,,,",), {}, "is blank"),
        (("general,2024,,,5,0.1",), {"expense_trend": 0}, "per exposure' is blank"),
    ],
)
def test_a_category_that_cannot_be_used_is_an_error(rows, settings, words):
    assert words in only_error(book(tables=categories(*rows), **({"fixed_share": 0.5} | settings))).message


def test_a_value_can_be_selected_when_every_year_is_excluded():
    every_year, rows = exclude(GENERAL + "*/ratio"), categories(*THREE_YEARS)
    assert "is blank" in only_error(book(every_year, tables=rows, fixed_share=0)).message
    result = calculated(book(every_year, value(GENERAL + "selected/ratio", 0.25), tables=rows, fixed_share=0))
    assert result[TOTAL + "indicated_change"] == pytest.approx(-0.2)


def test_categories_beside_underwriting_expenses_are_an_error():
    yearly = {"underwriting_expenses": "segment,year,premium,variable\nbook,2024,100,20"}
    assert only_error(book(tables=categories(*THREE_YEARS) | yearly, fixed_share=0)).table == "underwriting_expenses"


def test_what_the_categories_leave_out_or_displace_is_named():
    rows = categories("general,2022,100,,,", "general,2023,100,1000,,0.2", "general,2024,100,1000,,")
    result = calculated(book(tables=rows, fixed_share=0, variable_expense_ratio=0.3, expense_trend=0.02))
    assert result[GENERAL + "selected/ratio"] == 0.15
    assert "2022" in messages(result, "year-without-base")
    assert "20.0% by the column of ratios" in messages(result, "inputs-disagree")
    unused = messages(result, "assumption-not-used")
    assert "variable_expense_ratio" in unused
    assert "expense_trend" in unused
