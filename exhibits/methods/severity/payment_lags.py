"""How claims spread over the years until they are paid: three ratios, the weights that they give, and their fit.

Against lag 1, the accident year itself, lag 2 has r1 times as many claims and lag 3 has r1 × r2 times as many. From
there each lag has r3 times as many as the one before.
"""

from collections.abc import Sequence

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import decimals
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.arrays import Flags, Floats

LAG_GROUPS = 7
"""The last group holds all later lags."""
RATIOS = ("r1", "r2", "r3")
_DIGITS = 8
_SHOWN = decimals(_DIGITS)
_COLUMNS = (
    Column("weight", "Weight", _SHOWN, "The lag's claims for each at lag 1, over {k}; lag 1 takes what is left"),
    Column("r1", "R1", _SHOWN, "Claims at lag 2 / claims at lag 1"),
    Column("r2", "R2", _SHOWN, "Claims at lag 3 / claims at lag 2"),
    Column("r3", "R3", _SHOWN, "Claims at each later lag / claims at the lag before"),
    Column("k", "Claims in all for each at lag 1", _SHOWN, "1 + {r1} + {r1} × {r2} / (1 − {r3})"),
)
_MOST_STEPS = 200
_SETTLED = 1e-10
_RUN_AWAY = 25  # a logarithm this large is on its way to infinity


def start_lags(calc: Calculation, name: str, title: str, *, coverage: str, note: str) -> Exhibit:
    exhibit = calc.exhibit(name, title, Step.DEVELOPMENT, _COLUMNS, coverage=coverage, note=note, row_heading="Lag")
    for lag in range(1, LAG_GROUPS + 1):
        exhibit.row(str(lag), f"{lag} and later" if lag == LAG_GROUPS else str(lag))
    return exhibit


def lag_weights(calc: Calculation, exhibit: Exhibit, ratios: Sequence[Expr], *, entered: bool) -> list[Figure]:
    """Name r1, r2 and r3 on an exhibit from `start_lags`, and return the weight of each lag group."""
    total = exhibit.summary_row()
    r1, r2, r3 = (total.put(name, ratio, entered=entered) for name, ratio in zip(RATIOS, ratios, strict=True))
    for ratio in (r1, r2, r3):
        calc.require(
            fn.is_number(ratio),
            f"'{ratio.label}' cannot be estimated: too few claims without a deductible were paid at different lags.",
            f"Supply more claims over at least two payment years, or select r1, r2 and r3 in '{exhibit.name}/total'.",
            figure=ratio.address,
        )
        calc.require(ratio >= 0, f"'{ratio.label}' is negative.", "Select a positive ratio.", figure=ratio.address)
    calc.require(
        r3 < 1,
        f"'{r3.label}' is {r3.text}: claims would never thin out with the lag.",
        "Check the accident and payment years, or select a ratio below 1.",
        figure=r3.address,
    )
    k = total.put("k", 1 + r1 + r1 * r2 / (1 - r3))
    middle = [r1 * r2 * r3**power if power else r1 * r2 for power in range(LAG_GROUPS - 3)]
    relative = [r1, *middle, r1 * r2 * r3 ** (LAG_GROUPS - 3) / (1 - r3)]
    first, *lines = exhibit.details()
    later = [line.put("weight", fn.rounded(each / k, _DIGITS)) for line, each in zip(lines, relative, strict=True)]
    weights = [first.put("weight", fn.rounded(1 - fn.total(later), _DIGITS)), *later]
    calc.require(
        fn.all_of(fn.lesser(*weights) >= 0, fn.total(weights) > 0),
        f"In '{exhibit.title}' a weight is negative or blank, or all are 0.",
        "Select weights that add up to no more than 1, and a positive k.",
        figure=next((weight for weight in weights if (weight.value or 0) <= 0), weights[0]).address,
    )
    return weights


def fit_lag_ratios(claims: Floats, observable: Flags) -> list[float] | None:
    """The r1, r2 and r3 of greatest likelihood, or None if the claims do not settle them.

    Both arrays are by accident year and lag, from lag 1. Each year's claims are set against just the lags at which it
    could be observed. The likelihood is concave in the ratios' logarithms, so Newton's method finds its one peak.

    >>> ratios = fit_lag_ratios(np.array([[100.0, 50, 10, 4]]), np.full((1, 4), True))
    >>> [round(ratio, 9) for ratio in ratios]
    [0.5, 0.2, 0.4]
    """
    years = claims.sum(1) > 0
    claims, observable = claims[years], observable[years]
    lags = np.arange(1, claims.shape[1] + 1)
    powers = np.stack([lags >= 2, lags >= 3, np.maximum(lags - 3, 0)], axis=1).astype(np.float64)
    logarithms = np.zeros(len(RATIOS))
    for _ in range(_MOST_STEPS):
        height, chances = _likelihood(claims, observable, powers @ logarithms)
        expected = chances * claims.sum(1, keepdims=True)
        spread = powers - (chances @ powers)[:, None, :]
        curvature = np.einsum("yl,yli,ylj->ij", expected, spread, spread)
        if np.linalg.matrix_rank(curvature, hermitian=True) < len(RATIOS) or abs(logarithms).max() > _RUN_AWAY:
            return None
        step = np.linalg.solve(curvature, (claims - expected).sum(0) @ powers)
        if abs(step).max() < _SETTLED:
            return [float(ratio) for ratio in np.exp(logarithms + step)]
        step /= max(1, abs(step).max())
        # Near the peak the likelihood is flat to rounding error, and the full step is safe.
        while abs(step).max() > 1e-4 and _likelihood(claims, observable, powers @ (logarithms + step))[0] < height:
            step /= 2
        logarithms = logarithms + step
    return None


def _likelihood(claims: Floats, observable: Flags, scores: Floats) -> tuple[float, Floats]:
    """The log-likelihood, and each lag's chance within its year, given the logarithm of each lag's relative count."""
    open_scores = np.where(observable, scores, -np.inf)
    log_chances = open_scores - np.logaddexp.reduce(open_scores, axis=1, keepdims=True)
    return float(claims[observable] @ log_chances[observable]), np.exp(log_chances)
