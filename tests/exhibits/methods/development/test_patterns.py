"""Benchmark patterns, given link ratios, and the factor that a period takes. Expected values are worked by hand."""

import pytest

from tests.exhibits.methods.development.books import LOSSES, STATE, book, figures, findings, triangles
from tests.support import calculated, errors_of, exclude, value

PATTERN = "segment,age_months,link,to_ultimate\nbook,12,1.6,\nbook,24,,1.25\nbook,48,,1.05"
AT_36 = 1 / ((1 / 1.25 + 1 / 1.05) / 2)
LINKS = """segment,period_end,age_months,link
    book,2020-12-31,12,1.4
    book,2021-12-31,12,1.6
    """
BY_AGE = {"experience": LOSSES, "evaluation_date": "2024-12-31"}
HALF_YEAR = "segment,period_end,months,premium,losses\nbook,2024-12-31,12,1000,400\nbook,2025-06-30,6,500,100"


def factors(found):
    return [found[f"losses.book/{year}-12-31/development_factor"] for year in (2022, 2023, 2024)]


def test_a_pattern_chains_its_links_and_is_interpolated_between_its_ages():
    found = figures(patterns=PATTERN, **BY_AGE)
    assert factors(found) == pytest.approx([AT_36, 1.25, 2])
    assert found["pattern.book/link/24"] == pytest.approx(1.25 / 1.05)


def test_a_selected_link_of_a_pattern_moves_its_factors_whichever_was_given():
    found = figures(value("pattern.book/link/24", 1.2), patterns=PATTERN, **BY_AGE)
    assert factors(found)[1:] == pytest.approx([1.26, 1.6 * 1.26])


def test_a_period_past_a_pattern_keeps_its_last_factor_with_a_check():
    inputs = BY_AGE | {"evaluation_date": "2026-12-31"}
    assert factors(figures(patterns=PATTERN, **inputs))[:2] == [1.05, 1.05]
    [finding] = findings(book(patterns=PATTERN, **inputs), "pattern-too-short")
    assert "48 months" in finding.message
    assert not findings(book(patterns=PATTERN.replace("1.05", "1"), **inputs), "pattern-too-short")
    assert not findings(book(patterns=PATTERN, **BY_AGE), "pattern-too-short")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("12,1.6,", "12,1.6,2", "both"), ("12,1.6,", "12,,", "neither"), ("48,,1.05", "48,1.05,", "no tail")],
)
def test_each_age_of_a_pattern_gives_one_number_and_the_last_its_factor(old, new, words):
    [error] = errors_of(book(patterns=PATTERN.replace(old, new), **BY_AGE))
    assert words in error.message
    assert (error.table, error.row) == ("patterns", 4 if words == "no tail" else 2)


@pytest.mark.parametrize("date", [{}, {"evaluation_date": "2023-12-31"}])
def test_a_pattern_needs_an_evaluation_date_after_each_period_begins(date):
    [error] = errors_of(book(patterns=PATTERN, experience=LOSSES, **date))
    assert error.column == "evaluation_date"


@pytest.mark.parametrize(("part_period", "expected"), [({}, 2), ({"part_period": "as-is"}, 4)])
def test_a_half_year_takes_half_of_the_factor_at_six_months(part_period, expected):
    found = figures(patterns=PATTERN, experience=HALF_YEAR, evaluation_date="2025-06-30", **part_period)
    assert found["losses.book/2025-06-30/development_factor"] == pytest.approx(expected)
    assert found["losses.book/2024-12-31/development_factor"] == pytest.approx(1 / 0.65)


@pytest.mark.parametrize(("stated", "expected"), [({}, 2), ({"period_months": 3}, 8)])
def test_a_pattern_is_for_years_unless_the_usual_period_is_stated(stated, expected):
    quarters = [f"book,{end},3,250,100" for end in ("2024-12-31", "2025-03-31", "2025-06-30")]
    experience = "\n".join(["segment,period_end,months,premium,losses", *quarters])
    found = figures(patterns=PATTERN, experience=experience, evaluation_date="2025-06-30", **stated)
    assert found["losses.book/2025-06-30/development_factor"] == pytest.approx(expected)


@pytest.mark.parametrize(("weight", "second"), [(0.6, 0.6 * 1.1 + 0.4 * 1.25 / AT_36), ([0.6], 1.25 / AT_36)])
def test_a_triangle_is_blended_with_the_pattern_which_gives_its_tail(weight, second):
    found = figures(triangles=triangles("reported"), patterns=PATTERN, triangle_weight=weight)
    assert found[f"{STATE}/selected/12"] == pytest.approx(0.6 * 1.55 + 0.4 * 1.6)
    assert found[f"{STATE}/selected/24"] == pytest.approx(second)
    assert found[f"{STATE}/to-ultimate/36"] == pytest.approx(AT_36)


def test_an_age_with_no_average_takes_the_pattern_alone():
    inputs = {"triangles": triangles("reported"), "patterns": PATTERN, "triangle_weight": 1}
    review = book(exclude(f"{STATE}/2022-12-31/24"), **inputs)
    found = calculated(review).figures
    assert (found[f"{STATE}/weight/24"], found[f"{STATE}/selected/24"]) == pytest.approx((0, 1.25 / AT_36))
    assert not findings(review, "no-link-ratio")


def test_a_blend_needs_its_weight():
    [error] = errors_of(book(triangles=triangles("reported"), patterns=PATTERN))
    assert error.column == "triangle_weight"


def test_the_pattern_enters_the_multistate_exhibit_and_serves_the_adjusted_triangle():
    given = triangles("paid", "case", "open", scope="multistate") + "\n" + triangles("reported").partition("\n")[2]
    found = figures(triangles=given, patterns=PATTERN, triangle_weight=0, case_adequacy_trend=0.1)
    assert found["development.book.multistate/selected/12"] == pytest.approx(1.6)
    assert found["development.book.multistate.adjusted/selected/12"] == pytest.approx(1.6)
    assert f"{STATE}/pattern/12" not in found
    assert "development.book.multistate.paid/pattern/12" not in found


def test_a_pattern_takes_the_place_of_a_tail_curve_which_is_named_as_unused():
    review = book(triangles=triangles("reported"), patterns=PATTERN, triangle_weight=1, tail_curve="exponential")
    assert [finding.column for finding in findings(review, "assumption-not-used")] == ["tail_curve"]


def test_given_link_ratios_end_a_step_later_and_older_periods_take_the_tail_or_the_pattern():
    assert factors(figures(link_ratios=LINKS, tail_factor=1.1, **BY_AGE)) == pytest.approx([1.1, 1.1, 1.65])
    found = figures(link_ratios=LINKS, patterns=PATTERN, triangle_weight=1, **BY_AGE)
    assert factors(found) == pytest.approx([AT_36, 1.25, 1.5 * 1.25])


def test_the_last_step_of_given_link_ratios_is_as_long_as_the_one_before():
    result = calculated(book(link_ratios=LINKS + "book,2020-12-31,18,1.1", **BY_AGE))
    assert list(result.exhibits[STATE].columns) == ["12", "18", "24"]


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"evaluation_date": "2025-06-30"}, "18 months old"),
        ({"development_average": "volume"}, "by volume"),
        ({"development_comparisons": ["volume-3"]}, "by volume"),
        ({"triangles": triangles("reported")}, "both link ratios and a triangle"),
        ({"triangles": triangles("paid", "case")}, "both link ratios and a triangle"),
    ],
)
def test_what_link_ratios_cannot_do_is_an_error(inputs, words):
    [error] = errors_of(book(link_ratios=LINKS, **BY_AGE | inputs))
    assert words in error.message


def with_factors(*cells, column="development_factor"):
    return "\n".join(f"{line},{cell}" for line, cell in zip(LOSSES.split("\n"), [column, *cells], strict=True))


def test_a_factor_in_the_experience_takes_the_place_of_the_triangles():
    found = figures(triangles=triangles("reported"), experience=with_factors(1.02, "", ""))
    assert factors(found) == pytest.approx([1.02, 1.1, 1.55 * 1.1])


def test_an_empty_factor_with_no_other_source_is_an_error_in_a_review_year_only():
    experience = with_factors("", 1.2, 1.5)
    [error] = errors_of(book(experience=experience))
    assert (error.row, error.column) == (2, "development_factor")
    assert figures(experience=experience, review_periods=2)["losses.book/2024-12-31/ultimate"] == 450


def test_a_review_year_that_the_reported_triangle_lacks_is_an_error():
    lacking = triangles(reported={2023: [1200, 1920], 2024: [1400]})
    [error] = errors_of(book(triangles=lacking, experience=LOSSES))
    assert "2022-12-31" in error.message
    assert not errors_of(book(triangles=lacking, experience=LOSSES, review_periods=2))


def test_reported_losses_with_no_development_beside_developed_claims_draw_a_check():
    [finding] = findings(book(triangles=triangles("claims"), experience=LOSSES), "no-reported-development")
    assert "reported claims" in finding.message
    settled = calculated(book(triangles=triangles("claims"), experience=with_factors(1, 1, 1)))
    assert not {"no-reported-development", "no-triangle"} & {each.code for each in settled.findings}
