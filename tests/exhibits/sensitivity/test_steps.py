"""An indicated change, split into steps."""

import pytest

import exhibits
from tests.support import calculated, example, example_result, make_review, value, vary

# One accident year. Its average accident date, July 1, 2023, is two years before that of the new policies.
ONE_YEAR = {
    "assumptions": {
        "all": {"effective_date": "2024-07-01", "policy_term_months": 12, "rates_in_effect_months": 12},
        "home": {
            "loss_trend": 0.10,
            "ulae_ratio": 0.10,
            "fixed_expense_ratio": 0.05,
            "variable_expense_ratio": 0.20,
            "profit_ratio": 0.05,
            "full_credibility": 400,
            "complement": "change",
            "complement_value": 0.02,
        },
    },
    "experience": """
        segment,period_end,premium,losses,claims,development_factor
        home,2023-12-31,1000,500,100,1.2
    """,
}


def steps_of(review, line):
    breakdown = exhibits.split_changes(review, calculated(review))[line]
    return {step.label: step.change for step in breakdown.steps}


def test_the_steps_of_a_small_review_are_those_worked_by_hand():
    review = make_review("rate-indication", **ONE_YEAR)
    reported, developed, trended = 0.5, 0.5 * 1.2, 0.5 * 1.2 * 1.1**2
    loaded = (trended * 1.1 + 0.05) / 0.75
    weighted = 0.5 * loaded + 0.5 * 1.02  # 100 claims of 400 earn half credibility
    with_selection = 0.5 * (0.5 * 1.3 * 1.1**2 * 1.1 + 0.05) / 0.75 + 0.5 * 1.02
    steps = steps_of(vary(review, value("losses.home/2023-12-31/development_factor", 1.3)), "home")
    assert steps == pytest.approx(
        {
            "Experience": reported - 1,
            "Development": developed - reported,
            "Trend": trended - developed,
            "Expenses": loaded - trended,
            "Credibility": weighted - loaded,
            "Selections": with_selection - weighted,
        },
        abs=1e-9,
    )


@pytest.mark.parametrize(
    ("name", "line", "between"),
    [
        ("commercial-auto", "ttt-liability", ["Development", "Trend", "Expenses", "Credibility"]),
        ("businessowners", "property", ["Credibility"]),  # its losses are supplied developed and trended
        ("increased-limits", "table-1", []),
        ("package-policy", "31-property", []),
    ],
)
def test_each_type_has_the_steps_of_its_method_and_they_add_up(name, line, between):
    result = example_result(name)
    breakdowns = exhibits.split_changes(example(name), result)
    assert [step.label for step in breakdowns[line].steps] == ["Experience", *between, "Selections"]
    assert bool(breakdowns[line].notes) == (len(between) < 4)
    for row, breakdown in breakdowns.items():
        total = sum(step.change for step in breakdown.steps)
        assert total == pytest.approx(result[f"summary/{row}/indicated_change"], abs=1e-12)


def test_a_review_that_needs_its_selections_keeps_them_within_their_steps():
    review = make_review("rate-indication", **ONE_YEAR)
    mended = vary(
        review,
        value("assumptions/home/variable_expense_ratio", 0.20),
        assumptions={"home": {"variable_expense_ratio": 0.97}},
    )
    expected = steps_of(review, "home")
    del expected["Selections"]
    assert steps_of(mended, "home") == pytest.approx(expected)
