"""Averages side by side, and tails from fitted curves. Expected values are worked by hand."""

import math

import pytest

from tests.exhibits.methods.development.books import FOUR_YEARS, STATE, book, figures, findings, triangles
from tests.support import calculated, errors_of, example, exclude, formula, value, vary

FOUR = triangles(reported=FOUR_YEARS)  # the first links are 2.0, 1.8 and 2.1


def with_links(*links):
    """A triangle in which every period develops by these links."""
    amounts = [1_000_000 * math.prod(links[:count]) for count in range(len(links) + 1)]
    return triangles(reported={2024 - count: amounts[: count + 1] for count in range(len(amounts))})


HALVING = with_links(1.8, 1.4, 1.2, 1.1)  # link − 1 halves each year, which is an exact exponential


def test_further_averages_stand_beside_the_one_used():
    names = ["simple-2", "volume-all", "geometric-all", "medial-all", "medial-2"]
    found = figures(triangles=FOUR, development_comparisons=names)
    assert [found[f"{STATE}/{name}/12"] for name in names] == pytest.approx([1.95, 2, 7.56 ** (1 / 3), 2, 1.95])
    assert found[f"{STATE}/selected/12"] == pytest.approx(5.9 / 3)


def test_further_averages_take_the_kept_ratios_of_their_window_and_are_rounded_as_averages_are():
    inputs = {"development_comparisons": ["simple-2", "volume-2"], "development_rounding": ["averages"]}
    found = figures(exclude(f"{STATE}/2023-12-31/12"), triangles=FOUR, **inputs)
    assert found[f"{STATE}/simple-2/12"] == 1.8
    assert found[f"{STATE}/volume-2/24"] == 1.147


def test_a_whole_row_can_be_selected_from_a_further_average_and_adds_no_ages():
    selection = formula(f"{STATE}/selected/*", "{@/volume-all/@}")
    result = calculated(book(selection, triangles=FOUR, development_comparisons=["volume-all"]))
    assert result.figures[f"{STATE}/selected/12"] == 2
    assert list(result.exhibits[STATE].columns) == ["12", "24", "36", "48"]


@pytest.mark.parametrize("name", ["volume", "volume-0", "weighted-3", "medial-3.5"])
def test_an_unknown_average_is_refused(name):
    [error] = errors_of(book(triangles=FOUR, development_comparisons=[name]))
    assert error.column == "development_comparisons"
    assert "volume-3" in error.remedy


def test_the_geometric_average_drops_high_and_low_and_needs_positive_ratios():
    inputs = {"development_average": "geometric"}
    assert figures(triangles=FOUR, **inputs)[f"{STATE}/selected/24"] == pytest.approx(1.32**0.5)
    assert figures(triangles=FOUR, development_high_low="drop-from-3", **inputs)[
        f"{STATE}/selected/12"
    ] == pytest.approx(2)
    negative = triangles(reported=FOUR_YEARS | {2022: [100, -10, 216], 2023: [200, -20]})
    assert f"{STATE}/average/12" not in figures(triangles=negative, **inputs)


def test_an_exponential_tail_carries_on_the_decay_of_the_links():
    found = figures(triangles=HALVING, tail_curve="exponential", tail_end_months=96)
    assert found["tail.book/fit/slope"] == pytest.approx(math.log(0.5) / 12)
    assert found["tail.book/fit/intercept"] == pytest.approx(math.log(1.6))
    assert found["tail.book/fit/r_squared"] == pytest.approx(1)
    assert "tail.book/96/fitted" not in found
    assert found[f"{STATE}/to-ultimate/60"] == pytest.approx(1.05 * 1.025 * 1.0125)
    assert found["losses.book/2022-12-31/development_factor"] == pytest.approx(1.2 * 1.1 * 1.05 * 1.025 * 1.0125)


def test_an_inverse_power_tail_is_fitted_from_the_age_asked_for():
    # After the first, link − 1 is 12 / age.
    inputs = {"tail_curve": "inverse-power", "tail_fit_months": 24, "tail_end_months": 73}
    found = figures(triangles=with_links(5, 3 / 2, 4 / 3, 5 / 4), **inputs)
    assert "tail.book/12/link" not in found
    assert found["tail.book/fit/slope"] == pytest.approx(-1)
    assert found["tail.book/fit/tail_factor"] == pytest.approx(6 / 5 * 7 / 6)


@pytest.mark.parametrize(("odd_link", "selections"), [(1.7, [exclude("tail.book/36/link")]), (1.0, []), (0.9, [])])
def test_excluded_links_and_those_not_above_one_are_left_out_of_the_fit(odd_link, selections):
    given = with_links(1.8, 1.4, odd_link, 1.1)
    found = figures(*selections, triangles=given, tail_curve="exponential", tail_end_months=72)
    assert found["tail.book/fit/tail_factor"] == pytest.approx(1.05)


def test_a_tail_that_is_added_to_shrinking_losses_draws_a_check():
    inputs = {"tail_curve": "exponential", "tail_end_months": 72}
    [finding] = findings(book(triangles=with_links(1.8, 1.4, 1.2, 0.98), **inputs), "tail-after-decline")
    assert "0.9800" in finding.message
    assert not findings(book(triangles=HALVING, **inputs), "tail-after-decline")


def test_a_selected_tail_replaces_the_fitted_one_and_an_idle_tail_factor_is_named():
    inputs = {"tail_curve": "exponential", "tail_end_months": 96, "tail_factor": 1.5}
    review = book(value("tail.book/fit/tail_factor", 1.07), triangles=HALVING, **inputs)
    assert calculated(review).figures[f"{STATE}/to-ultimate/60"] == 1.07
    assert [finding.column for finding in findings(review, "assumption-not-used")] == ["tail_factor"]


@pytest.mark.parametrize(
    ("given", "inputs", "words"),
    [
        (HALVING, {"tail_end_months": 96, "tail_fit_months": 48}, "fewer than two"),
        (with_links(1.1, 1.2, 1.4), {"tail_end_months": 96}, "do not fall with age"),
        (with_links(1.1, 1.1, 1.1), {"tail_end_months": 96}, "do not fall with age"),
        (HALVING, {"tail_end_months": 60}, "from 1 to 200"),
        (HALVING, {"tail_end_months": 2461}, "from 1 to 200"),
        (HALVING, {}, "'tail_end_months'"),
    ],
)
def test_a_tail_that_cannot_be_fitted_is_an_error(given, inputs, words):
    [error] = errors_of(book(triangles=given, tail_curve="exponential", **inputs))
    assert words in error.message


def test_a_bureau_review_takes_further_averages_and_a_pattern():
    review = example("businessowners")
    first = review.tables["triangles"].frame.query("scope == 'multistate'").iloc[0]
    segment, age = first["segment"], int(first["age_months"])
    assumptions = {segment: {"development_comparisons": ["simple-1"], "triangle_weight": 0}}
    pattern = f"segment,age_months,to_ultimate\n{segment},{age},1.5\n{segment},{age + 12},1"
    found = calculated(vary(review, assumptions=assumptions, patterns=pattern)).figures
    assert found[f"development.{segment}.multistate/to-ultimate/{age}"] == 1.5
    assert f"development.{segment}.multistate/simple-1/{age}" in found
