"""Minimum bias, against known factors, its own defining equations and a Poisson fit."""

import numpy as np
import pytest
from scipy.optimize import minimize

from exhibits.figures.ledger import Ledger
from exhibits.methods.relativities import minimum_bias
from exhibits.methods.relativities.minimum_bias import Variable, fit, fit_to_margins, normalized

METHODS = ("bailey", "least-squares")


def simulated(rows, shape=(4, 3, 2), seed=0):
    rng = np.random.default_rng(seed)
    variables = [Variable(rng.integers(0, levels, rows), levels) for levels in shape]
    return variables, rng.uniform(1, 50, rows), rng.gamma(4, 0.25, rows)


def products(variables, factors):
    return np.prod([each[variable.codes] for variable, each in zip(variables, factors, strict=True)], axis=0)


@pytest.mark.parametrize("method", METHODS)
def test_three_way_data_made_from_known_factors_gives_them_back(method):
    variables, weights, _ = simulated(200)
    known = [np.array([1, 0.8, 1.3, 2.0]), np.array([1, 0.5, 1.1]), np.array([1, 1.7])]
    result = fit(variables, weights, 0.7 * products(variables, known), method)
    assert result.converged
    for found, wanted in zip(result.factors, known, strict=True):
        assert found / found[0] == pytest.approx(wanted, abs=1e-9)


def test_bailey_balances_every_level():
    variables, weights, ratios = simulated(300)
    fitted = products(variables, fit(variables, weights, ratios).factors)
    for variable in variables:
        assert variable.sum(weights * fitted) == pytest.approx(variable.sum(weights * ratios), rel=1e-10)


@pytest.mark.parametrize(
    ("method", "loss"),
    [
        ("bailey", lambda weights, ratios, fitted: weights @ (fitted - ratios * np.log(fitted))),
        ("least-squares", lambda weights, ratios, fitted: weights**2 @ (fitted - ratios) ** 2),
    ],
)
def test_fit_is_where_a_general_optimizer_ends(method, loss):
    """Bailey's form maximizes the Poisson likelihood; the other minimizes squares with squared weights."""
    variables, weights, ratios = simulated(60)

    def fitted(logs):
        return products(variables, np.split(np.exp(logs), [4, 7]))

    best = minimize(lambda logs: loss(weights / weights.mean(), ratios, fitted(logs)), np.zeros(9), tol=1e-10)
    assert products(variables, fit(variables, weights, ratios, method).factors) == pytest.approx(fitted(best.x), 1e-5)


def test_last_variable_moves_first_which_settles_how_the_scale_divides():
    """The first starts at its means, 2 and 4. The last goes to 3/6 and 9/6, and then nothing moves."""
    first, last = Variable(np.array([0, 0, 1, 1]), 2), Variable(np.array([0, 1, 0, 1]), 2)
    factors = fit([first, last], np.ones(4), np.array([1.0, 3.0, 2.0, 6.0])).factors
    assert [each.tolist() for each in factors] == [[2, 4], [0.5, 1.5]]


@pytest.mark.parametrize(("method", "expected"), [("bailey", (1 + 3 * 2) / 4), ("least-squares", (1 + 9 * 2) / 10)])
def test_one_variable_gets_its_weighted_mean_and_a_level_without_weight_gets_1(method, expected):
    variable = Variable(np.array([0, 0, 1]), 3)
    (factors,) = fit([variable], np.array([1.0, 3.0, 0.0]), np.array([1.0, 2.0, 9.0]), method).factors
    assert factors == pytest.approx([expected, 1, 1])


@pytest.mark.parametrize("method", METHODS)
def test_adding_up_repeated_cells_first_changes_nothing(method):
    variables, weights, ratios = simulated(100)
    roomy = [Variable(variable.codes, 50) for variable in variables]  # more cells than rows, so rows stay as they are
    by_cell, by_row = (fit(each, weights, ratios, method).factors for each in (variables, roomy))
    for few, many in zip(by_cell, by_row, strict=True):
        assert few == pytest.approx(many[: len(few)], abs=1e-10)


def test_margins_on_any_scale_give_the_fit_of_the_cells():
    variables, weights, ratios = simulated(100)
    ratios /= np.average(ratios, weights=weights)
    margins = [scale * each.sum(weights * ratios) for scale, each in zip((1, 7, 0.01), variables, strict=True)]
    found, wanted = fit_to_margins(variables, weights, margins), fit(variables, weights, ratios)
    assert np.concatenate(found.factors) == pytest.approx(np.concatenate(wanted.factors), abs=1e-10)


def test_margin_of_a_level_without_weight_is_left_out():
    (factors,) = fit_to_margins([Variable(np.array([0, 1]), 3)], np.ones(2), [np.array([1.0, 3.0, 96.0])]).factors
    assert factors == pytest.approx([0.5, 1.5, 1])


def test_fit_that_cannot_settle_says_so(monkeypatch):
    """A cell of 0 among three that determine all factors drives one of them toward 0 without end."""
    monkeypatch.setattr(minimum_bias, "MAX_SWEEPS", 200)
    first, last = Variable(np.array([0, 0, 1]), 2), Variable(np.array([0, 1, 1]), 2)
    result, ledger = fit([first, last], np.ones(3), np.array([1.0, 0.0, 1.0])), Ledger()
    result.warn_unless_converged(ledger, "Fire")
    assert "The minimum bias fit of Fire had not settled" in ledger.findings[0].message


def test_normalized_factors_average_1():
    assert normalized(np.array([1.0, 3.0]), np.array([3.0, 1.0])) == pytest.approx([2 / 3, 2])
    assert normalized(np.array([1.0, 3.0]), np.zeros(2)) == pytest.approx([0.5, 1.5])
