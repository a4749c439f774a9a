"""The waterfall and the factors between two reviews."""

import datetime as dt
import math
from dataclasses import replace
from itertools import pairwise

import pytest

import exhibits
from exhibits.comparison import compare
from tests.support import calculated, example, example_result, exclude, make_review, no_change, value, vary

EXPERIENCE = "segment,period_end,premium\nbook,2022-12-31,1000\nbook,2023-12-31,1000"
TRIANGLE = "segment,scope,period_end,age_months,losses\nbook,state,2022-12-31,12,500\nbook,state,2022-12-31,24,600\n"
LINK = "development.book.state/selected/12"
CAUSES = ["Data", "Development", "Trend", "Expenses", "Other selections"]


@pytest.fixture(scope="module")
def prior():
    """Losses of 600 and 550 x 1.2 on a premium of 2,000, where 70% is permissible: -10%."""
    assumptions = {
        "all": {"effective_date": dt.date(2025, 1, 1), "year_weights": "equal"},
        "book": {"loss_trend": 0, "variable_expense_ratio": 0.3},
    }
    triangles = TRIANGLE + "book,state,2023-12-31,12,550"
    return make_review("rate-indication", assumptions, experience=EXPERIENCE, triangles=triangles)


def effects(comparison):
    waterfall = comparison.waterfall
    assert math.fsum([waterfall.start, *(s.change for s in waterfall.steps)]) == pytest.approx(waterfall.end, abs=1e-15)
    return {step.label: step.change for step in waterfall.steps}


def test_each_cause_has_its_hand_worked_effect(prior):
    current = vary(
        prior,
        value(LINK, 1.4),
        assumptions={"book": {"loss_trend": 0.1, "variable_expense_ratio": 0.25, "catastrophe_load": 0.05}},
        triangles=TRIANGLE + "book,state,2023-12-31,12,700",
    )
    trended = 600 * 1.1**3.5 + 980 * 1.1**2.5
    ratios = [1260 / 0.7, 1440 / 0.7, 1580 / 0.7, trended / 0.7, trended / 0.75, trended * 1.05 / 0.75]
    levels = [ratio / 2000 - 1 for ratio in ratios]
    comparison = compare(prior, current)
    assert (comparison.waterfall.start, comparison.waterfall.end) == pytest.approx((levels[0], levels[-1]))
    assert list(effects(comparison)) == CAUSES
    assert list(effects(comparison).values()) == pytest.approx([after - before for before, after in pairwise(levels)])
    factors = {factor.address: (factor.prior_text, factor.current_text) for factor in comparison.factors}
    assert factors[LINK] == ("1.200", "1.400")
    assert factors["assumptions/book/variable_expense_ratio"] == ("30.00%", "25.00%")
    assert "assumptions/all/effective_date" not in factors


def test_a_later_effective_date_is_a_year_more_of_trend(prior):
    trending = vary(prior, assumptions={"book": {"loss_trend": 0.1}})
    later = vary(trending, assumptions={"all": {"effective_date": dt.date(2026, 1, 1)}})
    comparison = compare(trending, later)
    expected = (600 * 1.1**3.5 + 660 * 1.1**2.5) * 0.1 / 1400
    assert effects(comparison) == dict.fromkeys(CAUSES, 0) | {"Trend": pytest.approx(expected)}
    assert ("2025-01-01", "2026-01-01") in [(each.prior_text, each.current_text) for each in comparison.factors]


def test_a_selection_on_the_outcome_moves_no_indication_and_prints_as_nc(prior):
    comparison = compare(prior, vary(prior, no_change("indication.book/total/selected_change")))
    assert effects(comparison) == dict.fromkeys(CAUSES, 0)
    assert ("-10.0%", "N.C.") in [(factor.prior_text, factor.current_text) for factor in comparison.factors]


def test_an_old_selection_that_loses_its_figure_is_named_and_counted_under_data(prior):
    old = vary(prior, value("data.experience/book.2022-12-31/premium", 1250))
    current = vary(
        prior, assumptions={"book": {"variable_expense_ratio": 0.4}}, experience=EXPERIENCE.replace("1000", "900")
    )
    assert effects(compare(old, current))["Expenses"] == pytest.approx(0.7 / 0.6 - 0.7 / 0.7)
    old = vary(prior, value("development.book.state/2022-12-31/12", 1.4))
    a_year_on = {"experience": EXPERIENCE, "triangles": TRIANGLE + "book,state,2023-12-31,12,550"}
    a_year_on = {name: rows.replace("2023", "2024").replace("2022", "2023") for name, rows in a_year_on.items()}
    comparison = compare(old, vary(prior, **a_year_on))
    assert effects(comparison) == dict.fromkeys(CAUSES, 0) | {"Data": pytest.approx((1260 - 1370) / 1400)}
    assert "no figure after the change of data" in comparison.note


def test_causes_that_cannot_be_calculated_apart_share_a_step(prior):
    def fails_between(review):
        between = review.tables == current.tables and not review.selections
        return exhibits.calculate(replace(review, tables={}) if between else review)

    current = vary(prior, value(LINK, 1.4), triangles=TRIANGLE + "book,state,2023-12-31,12,700")
    comparison = compare(prior, current, calculate=fails_between)
    assert effects(comparison) == {"Data and development": pytest.approx(320 / 1400)} | dict.fromkeys(CAUSES[2:], 0)
    assert "no indication after the change of data alone" in comparison.note


def test_a_new_segment_brings_its_assumptions_with_the_data(prior):
    rows = "book,state,2023-12-31,12,550\n" + TRIANGLE.partition("\n")[2].replace("book", "vans")
    current = vary(
        prior,
        assumptions={"vans": {"loss_trend": 0, "variable_expense_ratio": 0.5}},
        experience=EXPERIENCE + "\nvans,2022-12-31,1000",
        triangles=TRIANGLE + rows,
    )
    found = effects(compare(prior, current))
    assert found.pop("Data") > 0
    assert found == dict.fromkeys(CAUSES[1:], 0)


def test_stored_figures_of_another_release_are_kept_and_the_gap_is_shown(prior):
    stored = calculated(vary(prior, value(LINK, 1.4)))
    comparison = compare(prior, prior, as_shown=(stored, calculated(prior)))
    assert effects(comparison) == dict.fromkeys(CAUSES, 0) | {"Change of release": pytest.approx(-110 / 1400)}


def test_reviews_of_two_types_or_without_figures_are_refused(prior):
    with pytest.raises(exhibits.InputError, match="same type"):
        compare(prior, example("package-policy"))
    with pytest.raises(exhibits.InputError, match="names no figure"):
        compare(prior, vary(prior, exclude("no/such/figure")))


@pytest.mark.parametrize(
    ("name", "table", "column", "selection", "cause"),
    [
        ("commercial-auto", "experience", "losses", value("expense.bi/selected/ratio", 0.2), "Expenses"),
        ("businessowners", "experience", "losses", value("loss-trend/payroll/annual_factor", 1.2), "Trend"),
        (
            "increased-limits",
            "alae_ratios",
            "ratio",
            value("expense.general-liability/selected/ratio", 0.2),
            "Expenses",
        ),
        ("rate-indication", "experience", "premium", value("development.book.state/selected/12", 1.5), "Development"),
        (
            "package-policy",
            "package_coverages",
            "current_ipmf",
            value("relativities.basic-group-1.territory/total/off_balance", 1.2),
            "Other selections",
        ),
    ],
)
def test_every_example_adds_up(name, table, column, selection, cause):
    old = example(name)
    frame = old.tables[table].frame
    new_data = vary(old, **{table: frame.assign(**{column: frame[column] * 1.1})})
    current = vary(new_data, selection)
    results = example_result(name), calculated(new_data), calculated(current)
    start, middle, end = (result["summary/total/indicated_change"] for result in results)
    assert start != middle
    assert effects(compare(old, current)) == dict.fromkeys(CAUSES, 0) | {"Data": middle - start, cause: end - middle}
