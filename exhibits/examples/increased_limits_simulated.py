"""An increased limits review from simulated occurrences, drawn from the Tennessee example's severity and lags.

Trended and at ultimate, each table's occurrences have exactly that example's severity curve, so its factors are the
truth that this review estimates.
"""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

ROWS, SEED = 50_000, 4
_TENNESSEE = Path(__file__).parent / "increased-limits" / "data"
_SHARED_TABLES = ("limits", "alae_ratios", "expenses", "trend_points", "frequency")
_ACCIDENT_YEARS, _PAYMENT_YEARS = range(2004, 2018), range(2013, 2018)
_GROWTH, _TREND = 1.03, 1.06
_TREND_YEARS_OF_LATEST = 41 / 12  # from the middle of 2017 to December 2020
_LAG_GROUPS = 7
_LATE_AND_LARGE = 0.14  # ties size to lag, so that the mean occurrence at lag 7 is some 14 times that at lag 1
_BASIC_LIMIT = 100_000
_EXCESS_OF, _EXCESS_LIMITS = 1_000_000, (1_000_000, 2_000_000, 5_000_000, 10_000_000)
_ROWS_BY_ATTACHMENT = {0: 0.909, 500: 0.02, 1_000: 0.03, 5_000: 0.02, 10_000: 0.01, 25_000: 0.01, _EXCESS_OF: 0.001}
_UNKNOWN_TABLE, _IN_STATE = 0.08, 0.5

_REVIEW = """\
type = "increased-limits"
title = "Increased limit factors from simulated occurrences"
source = "Occurrences simulated from the curves of ISO filing GL-2019-IPOP1; other figures from that filing."

[assumptions.all]
effective_date = 2020-06-01
trend_date = 2019-12-01
trend_series = "total-limits"
trend_fits = [10, 8, 6, 4]
basic_limit = 100000
basic_aggregate = 200000
risk_lambda = 1.5910e-7
risk_a = 0.001
risk_c = 0.005
risk_d = 1.725
nbar_c = 350
credibility_k = 300

[assumptions.table-1]
nbar_a = 172.95
truncation_point = 2250000

[assumptions.table-2]
nbar_a = 259.34
truncation_point = 2500000

[assumptions.table-3]
nbar_a = 49.59
truncation_point = 2750000

[[selections]]
figure = "trend.total-limits/selected/annual_change"
kind = "value"
value = 0.06
reason = "The trend that the occurrences were simulated with."

[[selections]]
figure = "expense.general-liability/selected/ratio"
kind = "value"
value = 0.085
reason = "A round figure near the five-year average."
"""


def write(folder: Path) -> None:
    write_review(folder, simulate(ROWS, SEED))
    manual = _read("manual")
    common = manual[(manual["occurrence_limit"] <= 1_000_000) & (manual["aggregate_limit"] <= 3_000_000)]
    common.to_csv(folder / "data" / "manual.csv", index=False)


def write_review(folder: Path, occurrences: pd.DataFrame) -> None:
    """The Tennessee review with these occurrences in place of all that was estimated from its own."""
    data = folder / "data"
    data.mkdir(parents=True, exist_ok=True)
    (folder / "review.toml").write_text(_REVIEW, encoding="utf-8")
    for name in (*_SHARED_TABLES, "manual"):
        shutil.copyfile(_TENNESSEE / f"{name}.csv", data / f"{name}.csv")
    _read("tables").drop(columns="average_severity").to_csv(data / "tables.csv", index=False)
    occurrences.to_csv(data / "occurrences.csv", index=False)


def simulate(rows: int, seed: int) -> pd.DataFrame:
    """Settled occurrences, with policy limits, deductibles, excess layers and some of unknown table."""
    random = np.random.default_rng(seed)
    kinds = _kinds()
    drawn = random.choice(len(kinds), rows, p=kinds["chance"].to_numpy())
    table, attachment = kinds["table"].to_numpy()[drawn], kinds["attachment"].to_numpy()[drawn]
    names, limits = _read("tables")["segment"].tolist(), _read("limits").dropna()
    limit = random.choice(_EXCESS_LIMITS, rows)
    for position, name in enumerate(names):
        bought, primary = limits[limits["segment"] == name], (table == position) & (attachment < _EXCESS_OF)
        chances = bought["loss_weight"] / bought["loss_weight"].sum()
        limit[primary] = random.choice(bought["limit"].to_numpy(), int(primary.sum()), p=chances.to_numpy())
    # An exponential has no memory: what lies above an attachment is the same exponential again.
    loss = np.maximum(1, np.rint(random.exponential(kinds["mean"].to_numpy()[drawn])))
    known = np.where(random.random(rows) < _UNKNOWN_TABLE, -1, table)
    scope = (random.random(rows) >= _IN_STATE).astype(int)
    return pd.DataFrame(
        {
            "segment": pd.Categorical.from_codes(known, pd.Index(names)),
            "scope": pd.Categorical.from_codes(scope, pd.Index(["state", "complement"])),
            "accident_year": kinds["accident_year"].to_numpy()[drawn],
            "payment_year": kinds["payment_year"].to_numpy()[drawn],
            "indemnity": np.minimum(loss, limit).astype(np.int64),
            "policy_limit": limit,
            "attachment": attachment,
        }
    )


def _kinds() -> pd.DataFrame:
    """Each combination of table, years, exponential and attachment, with the chance that a row is of it."""
    ground_up = pd.concat(_of_table(position, *row) for position, row in enumerate(_tables()))
    parts = []
    for attachment, share in _ROWS_BY_ATTACHMENT.items():
        pierces = ground_up["chance"] * np.exp(-attachment / ground_up["mean"])
        parts.append(ground_up.assign(attachment=attachment, chance=share * pierces / pierces.sum()))
    return pd.concat(parts, ignore_index=True)


def _tables() -> list[tuple[float, pd.DataFrame, NDArray[np.float64]]]:
    """Each table's share of basic limit losses, its exponentials, and its three lag ratios."""
    tables, severity, lags = _read("tables"), _read("severity"), _read("lag_parameters").set_index("segment")
    return [
        (weight, severity[severity["segment"] == name], lags.loc[name].to_numpy(dtype=float))
        for name, weight in zip(tables["segment"], tables["loss_weight"], strict=True)
    ]


def _of_table(position: int, loss_weight: float, severity: pd.DataFrame, ratios: NDArray[np.float64]) -> pd.DataFrame:
    means, weights = severity["mean"].to_numpy(dtype=float), severity["weight"].to_numpy()
    r1, r2, r3 = ratios
    by_lag = np.concatenate([[1, r1], r1 * r2 * r3 ** np.arange(200)])
    by_lag /= by_lag.sum()
    mix = _mix_by_lag(means, weights, np.append(by_lag[: _LAG_GROUPS - 1], by_lag[_LAG_GROUPS - 1 :].sum()))
    grid = np.meshgrid(_ACCIDENT_YEARS, _PAYMENT_YEARS, range(len(means)), indexing="ij")
    accident, payment, component = (axis[grid[0] <= grid[1]] for axis in grid)
    delay, age = payment - accident, _ACCIDENT_YEARS[-1] - accident
    occurrences = loss_weight / (weights * means * -np.expm1(-_BASIC_LIMIT / means)).sum()
    return pd.DataFrame(
        {
            "table": position,
            "accident_year": accident,
            "payment_year": payment,
            "mean": means[component] / _TREND ** (age + _TREND_YEARS_OF_LATEST),
            "chance": occurrences / _GROWTH**age * by_lag[delay] * mix[np.minimum(delay, _LAG_GROUPS - 1), component],
        }
    )


def _mix_by_lag(
    means: NDArray[np.float64], weights: NDArray[np.float64], lag_weights: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Each lag group's weights on the exponentials: heavier at later lags, and ``weights`` over all lags together."""
    joint: NDArray[np.float64] = np.minimum(means, 1e6) ** (_LATE_AND_LARGE * np.arange(_LAG_GROUPS)[:, None])
    for _ in range(100):
        joint *= weights / joint.sum(0)
        joint *= (lag_weights / joint.sum(1))[:, None]
    return joint / lag_weights[:, None]


def _read(table: str) -> pd.DataFrame:
    return pd.read_csv(_TENNESSEE / f"{table}.csv")
