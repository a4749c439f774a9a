"""Paid, case and count triangles, their diagnostics, and Berquist-Sherman. Expected values are worked by hand."""

import pytest

from tests.exhibits.methods.development.books import AMOUNTS, LOSSES, STATE, YEARS, book, figures, findings, triangles
from tests.support import calculated, value


@pytest.fixture(scope="module")
def whole():
    return figures(triangles=triangles("reported", "paid", "claims", "open"), case_adequacy_trend=0.25)


def test_one_triangle_brings_no_further_exhibit_row_or_assumption():
    result = calculated(book(triangles=triangles("reported")))
    shown = [name for name, exhibit in result.exhibits.items() if exhibit.step == "Development"]
    assert shown == ["triangle.book.state", STATE]
    summary_rows = [row.key for row in result.exhibits[STATE].rows.values() if not row.detail]
    assert summary_rows == ["average-3", "average-5", "average", "selected", "to-ultimate"]
    assert not {"tail_curve", "tail_fit_months", "mack", "triangle_weight"} & set(
        result.exhibits["assumptions"].columns
    )
    assert result.figures["data.triangles/book.state.2022-12-31.12/losses"] == 1000


@pytest.mark.parametrize(
    ("given", "exhibit", "expected"),
    [
        (("paid", "case"), "triangle.book.state", 1920),
        (("reported", "case"), "triangle.book.state.paid", 1200),
        (("reported", "paid"), "triangle.book.state.case", 720),
        (("open", "closed"), "triangle.book.state.claims", 132),
        (("claims", "closed"), "triangle.book.state.open", 30),
        (("claims", "open"), "triangle.book.state.closed", 102),
    ],
)
def test_a_measure_follows_from_the_other_two(given, exhibit, expected):
    assert figures(triangles=triangles(*given))[f"{exhibit}/2023-12-31/24"] == expected


def test_measures_of_different_scopes_are_not_combined():
    multistate = triangles("case", scope="multistate").partition("\n")[2]
    review = book(triangles=f"{triangles('paid')}\n{multistate}", ultimate_method="paid-chain-ladder")
    assert STATE not in calculated(review).exhibits
    assert any("multistate triangle of case reserves" in each.message for each in findings(review, "rows-not-used"))


def test_each_diagnostic_divides_one_triangle_by_another(whole):
    assert whole["paid-to-reported.book.state/2023-12-31/24"] == 1200 / 1920
    assert whole["closed-to-reported.book.state/2023-12-31/24"] == 102 / 132
    assert whole["average-case.book.state/2023-12-31/24"] == 24
    assert whole["reported-severity.book.state/2023-12-31/24"] == 1920 / 132
    assert whole["paid-severity.book.state/2023-12-31/24"] == 1200 / 102


def test_the_annual_change_is_fitted_down_each_age_that_has_two_cells(whole):
    # Through three evenly spaced points, the slope is that from the first to the last: 10 to 17.5 in two years.
    assert whole["average-case.book.state/annual-change/12"] == pytest.approx(1.75**0.5 - 1)
    assert whole["average-case.book.state/annual-change/24"] == pytest.approx(24 / 20 - 1)
    assert "average-case.book.state/annual-change/36" not in whole


def test_the_annual_change_leaves_out_cells_that_are_not_positive():
    found = figures(triangles=triangles("reported", paid=AMOUNTS["paid"] | {2023: [0, 1200]}))
    assert found["paid-to-reported.book.state/annual-change/12"] == pytest.approx((0.5 / 0.4) ** 0.5 - 1)


def test_berquist_sherman_restates_case_reserves_at_the_latest_adequacy(whole):
    assert whole["adjusted-case.book.state/2022-12-31/12"] == pytest.approx(11.2)  # 17.5 / 1.25²
    assert whole["adjusted-reported.book.state/2022-12-31/12"] == pytest.approx(1072)  # 400 + 60 × 11.2
    assert whole["adjusted-reported.book.state/2022-12-31/24"] == pytest.approx(1480)  # 1000 + 25 × 24 / 1.25
    assert whole["adjusted-reported.book.state/2024-12-31/12"] == pytest.approx(1400)  # the diagonal is as reported
    assert whole[f"{STATE}.adjusted/selected/12"] == pytest.approx((1480 / 1072 + 1920 / 1200) / 2)


def test_an_age_with_no_open_claims_has_its_paid_losses_alone():
    given = triangles("paid", "case", open=AMOUNTS["open"] | {2022: [60, 25, 0]})
    assert figures(triangles=given, case_adequacy_trend=0.1)["adjusted-reported.book.state/2022-12-31/36"] == 1400


def test_a_selected_average_reserve_reaches_the_earlier_periods():
    selection = value("average-case.book.state/2024-12-31/12", 25)
    found = figures(selection, triangles=triangles("paid", "case", "open"), case_adequacy_trend=0.25)
    assert found["adjusted-reported.book.state/2023-12-31/12"] == pytest.approx(500 + 50 * 20)


def test_paid_losses_claims_and_severity_are_each_developed(whole):
    assert whole[f"{STATE}.paid/to-ultimate/12"] == pytest.approx((2.5 + 2.4) / 2 * 1.4)
    assert whole[f"{STATE}.claims/to-ultimate/12"] == pytest.approx(1.2 * 125 / 120)
    assert whole[f"{STATE}.severity/selected/12"] == pytest.approx((1.5 / 1.2 + 1.6 / 1.2) / 2)
    assert whole["indication.book/2023-12-31/claims"] == 132


def test_a_period_with_no_claims_yet_is_a_gap_in_the_severities():
    given = triangles("reported", claims=AMOUNTS["claims"] | {2022: [0, 120, 125]})
    found = figures(triangles=given, development_average="volume")
    assert found[f"{STATE}.severity/selected/12"] == pytest.approx(1.6 / 1.2)


def test_a_tail_passes_only_to_reported_and_adjusted_losses_but_an_average_to_all():
    found = figures(
        triangles=triangles("reported", "paid", "claims", "open"),
        case_adequacy_trend=0.25,
        tail_factor=1.1,
        development_average="volume",
        keys={"book.claims": {"tail_factor": 1.02, "development_average": "simple"}},
    )
    tails = [found[f"{STATE}{suffix}/to-ultimate/36"] for suffix in ("", ".adjusted", ".paid", ".severity", ".claims")]
    assert tails == [1.1, 1.1, 1, 1, 1.02]
    assert found[f"{STATE}.paid/average/12"] == pytest.approx(2200 / 900)


def test_a_state_k_passes_to_reported_losses_only():
    both = triangles("reported", "paid") + "\n" + triangles("reported", "paid", scope="multistate").partition("\n")[2]
    found = figures(triangles=both, development_k=[2200])
    assert (found[f"{STATE}/credibility/12"], found[f"{STATE}.paid/credibility/12"]) == (0.5, 0)


def test_paid_losses_without_the_tail_of_reported_ones_draw_a_check_until_one_is_set():
    inputs = {"triangles": triangles("reported", "paid"), "tail_factor": 1.1}
    [finding] = findings(book(**inputs), "no-paid-tail")
    assert "1.100" in finding.message
    assert "'book.paid'" in finding.remedy
    assert not findings(book(**inputs, keys={"book.paid": {"tail_factor": 1}}), "no-paid-tail")
    assert not findings(book(value(f"{STATE}.paid/to-ultimate/36", 1.3), **inputs), "no-paid-tail")
    assert not findings(book(**inputs | {"tail_factor": 1}), "no-paid-tail")


def test_three_triangles_that_do_not_add_up_draw_a_check():
    assert not findings(book(triangles=triangles(*AMOUNTS)), "inputs-disagree")
    given = triangles("reported", "paid", case=AMOUNTS["case"] | {2023: [700, 270]})
    [finding] = findings(book(triangles=given), "inputs-disagree")
    assert "2023-12-31 at 24 months" in finding.message


def test_paid_losses_in_the_experience_are_compared_with_their_triangle():
    experience = YEARS.replace("premium", "paid")
    [finding] = findings(book(triangles=triangles("reported", "paid"), experience=experience), "inputs-disagree")
    assert "paid losses" in finding.message


def test_triangles_of_two_valuations_draw_a_check():
    stale = {2022: [400, 1000], 2023: [500]}
    [finding] = findings(book(triangles=triangles("reported", paid=stale)), "dates-disagree")
    assert "paid losses of 'book' ends 12 months before" in finding.message


def test_claims_from_a_multistate_triangle_beside_the_states_losses_draw_a_check():
    given = triangles("reported") + "\n" + triangles("claims", scope="multistate").partition("\n")[2]
    [finding] = findings(book(triangles=given), "multistate-amounts")
    assert finding.column == "claims"


def test_inputs_that_nothing_uses_are_named():
    [finding] = findings(book(triangles=triangles("reported", "open")), "rows-not-used")
    assert "open claims" in finding.message
    [finding] = findings(book(triangles=triangles("reported", "paid"), case_adequacy_trend=0.1), "assumption-not-used")
    assert finding.column == "case_adequacy_trend"
    mistyped = triangles("reported", "paid").replace("book,", "boook,")
    assert any(
        "'boook'" in each.message for each in findings(book(triangles=mistyped, experience=LOSSES), "rows-not-used")
    )
