"""Minimum bias on a million rows takes at most a quarter of the time of a Poisson GLM, and agrees with it to 1e-6.

The rows are simulated, with variables of 50, 20 and 10 levels. Bailey's method and a Poisson fit with a log link
solve the same equations, so the peer is glum. Each is timed on rows that are already in memory in its own form.
"""

import sys
import time

import numpy as np
import pandas as pd
from glum import GeneralizedLinearRegressor

from exhibits.methods.relativities.minimum_bias import Variable, fit

ROWS = 1_000_000
LEVELS = (50, 20, 10)
TARGET_SHARE, TARGET_DIFFERENCE = 0.25, 1e-6
RUNS = 3


def simulate():
    """The variables are correlated, as rating variables are; independent ones would settle in a few sweeps."""
    rng = np.random.default_rng(2018)
    shared = rng.normal(size=ROWS)
    ranks = [(shared + rng.normal(size=ROWS)).argsort().argsort() for _ in LEVELS]
    variables = [Variable(rank * levels // ROWS, levels) for rank, levels in zip(ranks, LEVELS, strict=True)]
    weights = rng.uniform(0.1, 2, ROWS)
    expected = 0.2 * products(variables, [rng.lognormal(0, 0.3, levels) for levels in LEVELS])
    return variables, weights, rng.poisson(weights * expected) / weights


def products(variables, factors):
    return np.prod([each[variable.codes] for variable, each in zip(variables, factors, strict=True)], axis=0)


def fastest(run):
    seconds = []
    for _ in range(RUNS):
        start = time.perf_counter()
        result = run()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def main():
    variables, weights, ratios = simulate()
    frame = pd.DataFrame({f"v{each.levels}": pd.Categorical(each.codes) for each in variables})
    model = GeneralizedLinearRegressor(family="poisson", alpha=0, drop_first=True, gradient_tol=1e-8)
    ours, result = fastest(lambda: fit(variables, weights, ratios))
    peers, _ = fastest(lambda: model.fit(frame, ratios, sample_weight=weights))
    difference = np.abs(products(variables, result.factors) / model.predict(frame) - 1).max()
    print(f"{ROWS:,} rows, best of {RUNS}")
    print(f"{'Minimum bias':28}{ours:8.3f} s")
    print(f"{'Peer: glum, Poisson':28}{peers:8.3f} s")
    print(f"{'Share of the peer':28}{ours / peers:8.3f}    (target: at most {TARGET_SHARE})")
    print(f"{'Largest relative difference':28}{difference:8.1e}    (target: at most {TARGET_DIFFERENCE:.0e})")
    return int(not (ours <= TARGET_SHARE * peers and difference <= TARGET_DIFFERENCE))


if __name__ == "__main__":
    sys.exit(main())
