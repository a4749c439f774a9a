"""Mack's standard error, against the formulas as his paper of 1993 writes them, on the projected triangle."""

import pytest

from tests.exhibits.methods.development.books import FOUR_YEARS, STATE, book, figures, findings, triangles
from tests.support import calculated, errors_of, exclude, value

FOUR = triangles(reported=FOUR_YEARS)
# By hand: the sums of losses, their volume averages, and the variances about those.
SUMS, FACTORS = [400, 380, 220], [2, 436 / 380, 1.05]
VARIANCES = [(100 * 0.2**2 + 200 * 0.1**2) / 2, 18 / 19, (18 / 19) ** 2 / 3]


@pytest.fixture(scope="module")
def found():
    return figures(triangles=FOUR, mack=True)


def projected(amounts):
    amounts = list(amounts)
    for factor in FACTORS[len(amounts) - 1 :]:
        amounts.append(amounts[-1] * factor)
    return amounts


def squared_error(known):
    full, ages = projected(known), range(len(known) - 1, 3)
    return full[-1] ** 2 * sum(VARIANCES[k] / FACTORS[k] ** 2 * (1 / full[k] + 1 / SUMS[k]) for k in ages)


def test_the_factors_and_variances_are_those_of_the_paper(found):
    assert [found[f"{STATE}/mack-factor/{age}"] for age in (12, 24, 36)] == pytest.approx(FACTORS)
    assert [found[f"{STATE}/mack-variance/{age}"] for age in (12, 24, 36)] == pytest.approx(VARIANCES)


@pytest.mark.parametrize("year", FOUR_YEARS)
def test_each_period_has_its_reserve_and_standard_error(found, year):
    known = FOUR_YEARS[year]
    assert found[f"mack.book/{year}-12-31/reserve"] == pytest.approx(projected(known)[-1] - known[-1])
    assert found[f"mack.book/{year}-12-31/standard_error"] == pytest.approx(squared_error(known) ** 0.5)


def test_the_total_adds_the_covariance_of_the_periods(found):
    total = 0
    for year, known in FOUR_YEARS.items():
        younger = sum(projected(amounts)[-1] for other, amounts in FOUR_YEARS.items() if other > year)
        shared = sum(2 * VARIANCES[k] / FACTORS[k] ** 2 / SUMS[k] for k in range(len(known) - 1, 3))
        total += squared_error(known) + projected(known)[-1] * younger * shared
    assert found["mack.book/total/standard_error"] == pytest.approx(total**0.5)
    assert found["mack.book/total/latest"] == 231 + 216 + 420 + 150


def test_windows_selected_factors_and_tails_are_ignored_and_the_exhibit_says_so(found):
    inputs = {"triangles": FOUR, "mack": True, "development_periods": 1, "tail_factor": 1.2}
    result = calculated(book(value(f"{STATE}/selected/12", 2.5), **inputs))
    assert result.figures["mack.book/total/standard_error"] == found["mack.book/total/standard_error"]
    assert "ignores the window, the selected factors and the tail" in result.exhibits["mack.book"].note


def test_excluded_links_and_those_from_no_losses_do_not_count():
    assert figures(exclude(f"{STATE}/2023-12-31/12"), triangles=FOUR, mack=True)[f"{STATE}/mack-factor/12"] == 1.9
    from_zero = triangles(reported=FOUR_YEARS | {2023: [0, 420]})
    assert figures(triangles=from_zero, mack=True)[f"{STATE}/mack-variance/12"] == pytest.approx(2)


def test_a_last_variance_after_one_of_zero_is_zero():
    steady = triangles(reported=FOUR_YEARS | {2022: [100, 200, 216], 2023: [200, 400]})
    assert figures(triangles=steady, mack=True)[f"{STATE}/mack-variance/36"] == 0


def test_it_is_for_reported_and_paid_triangles():
    result = calculated(book(triangles=triangles(reported=FOUR_YEARS, paid=FOUR_YEARS, claims=FOUR_YEARS), mack=True))
    assert [name for name in result.exhibits if name.startswith("mack.")] == ["mack.book", "mack.book.paid"]


@pytest.mark.parametrize(
    ("given", "selections", "words"),
    [
        (triangles("reported"), [], "one link ratio at 24 months"),
        (FOUR, [exclude(f"{STATE}/2021-12-31/36")], "no kept link ratio"),
        (triangles(reported=FOUR_YEARS | {2021: [100, 200, 220, 0]}), [], "not positive"),
    ],
)
def test_a_triangle_that_gives_no_error_draws_a_check_and_no_exhibit(given, selections, words):
    review = book(*selections, triangles=given, mack=True)
    [finding] = findings(review, "no-standard-error")
    assert words in finding.message
    assert not [address for address in calculated(review).figures if "mack" in address]


def test_a_negative_variance_cannot_be_selected():
    [error] = errors_of(book(value(f"{STATE}/mack-variance/36", -1), triangles=FOUR, mack=True))
    assert error.figure == f"{STATE}/mack-variance/36"
