"""A simulated auto book, given only as policy and claim extracts, its manual and its expenses. No figure is real."""

from pathlib import Path

import numpy as np
import pandas as pd

from exhibits.examples.simulation import frame, write_review

SEGMENT = "auto"
TRUE_RELATIVITIES = {
    "territory": {"suburban": 1.0, "urban": 1.5, "town": 0.9, "rural": 0.7},
    "age:sex": {"adult:f": 1.0, "adult:m": 1.05, "young:f": 1.5, "young:m": 2.0, "senior:f": 1.1, "senior:m": 1.15},
    "multi_car": {"no": 1.0, "yes": 0.85},
    "garaged": {"no": 1.0, "yes": 0.95},
}
"""What the claim frequencies are drawn from. A claim's size does not depend on its levels."""
CURRENT_FACTORS = {
    "territory": {"suburban": 1.0, "urban": 1.3, "town": 0.95, "rural": 0.8},
    "age:sex": {"adult:f": 1.0, "adult:m": 1.0, "young:f": 1.4, "young:m": 1.7, "senior:f": 1.05, "senior:m": 1.05},
    "multi_car": {"no": 1.0, "yes": 0.9},
    "garaged": {"no": 1.0, "yes": 0.95},
}
AGE_BANDS = {"young": 16, "adult": 25, "senior": 70}
BASE_RATE, EXPENSE_FEE, MINIMUM_PREMIUM = 600, 40, 475
RATE_CHANGES = {"2021-07-01": 0.04, "2023-07-01": 0.06}

_SEED = 21
_TERMS = 20_000
_YEARS = np.arange(2019, 2025)
_EVALUATION = np.datetime64("2024-12-31")
_RENEWS = 0.9
_CANCELS, _MOVES = 0.12, 0.15  # of last terms
_FREQUENCY, _SEVERITY, _SEVERITY_TREND = 0.12, 3_500, 0.04
# The shares of a claim's final cost at the end of its accident year and of the three years after.
_REPORTED, _PAID = (0.85, 0.95, 0.99, 1), (0.5, 0.85, 0.96, 1)

_REVIEW = f"""\
type = "rate-indication"
title = "Simulated rating plan: from policy and claim extracts"
source = "Simulated data. No policy, claim or rate is a real insurer's. The extracts are as of December 31, 2024."

[assumptions.all]
effective_date = 2025-07-01
prior_effective_date = 2023-07-01
evaluation_date = 2024-12-31
paid_amounts = "cumulative"
on_level_method = "extension-of-exposures"
review_periods = 3
tail_factor = 1
full_credibility = 1082

[assumptions.auto]
name = "Private passenger auto"
base_rate = {BASE_RATE}
expense_fee = {EXPENSE_FEE}
minimum_premium = {MINIMUM_PREMIUM}
loss_trend = {_SEVERITY_TREND}
large_loss_threshold = 25000
relativity_loss_cap = 25000
relativity_method = "glm"
holdout_years = 1
proposed_expense_fee = "indicated"
catastrophe_load = 0.01
ulae_ratio = 0.08
profit_ratio = 0.05

[assumptions."auto.multi_car"]
additive_group = "discounts"

[assumptions."auto.garaged"]
additive_group = "discounts"
"""


def write(folder: Path, terms: int = _TERMS) -> None:
    """The book has about ``terms`` policy terms."""
    rng = np.random.default_rng(_SEED)
    written = _terms(rng, terms)
    factors = [
        (SEGMENT, variable, level, factor)
        for variable, by_level in CURRENT_FACTORS.items()
        for level, factor in by_level.items()
    ]
    tables = {
        "policy_records": _policy_records(written),
        "claim_records": _snapshots(_claims(rng, written)),
        "rating_factors": frame("segment variable level current", factors),
        "rating_bands": frame("segment variable level from", [(SEGMENT, "age", *band) for band in AGE_BANDS.items()]),
        "rate_changes": frame("segment effective_date change", [(SEGMENT, *each) for each in RATE_CHANGES.items()]),
        "underwriting_expenses": _expenses(rng, written),
    }
    write_review(folder, _REVIEW, tables)


def _terms(rng: np.random.Generator, count: int) -> pd.DataFrame:
    """Annual terms of one car each. A policy renews until it lapses or cancels, and may move to another territory."""
    policies = round(count / 3.25)
    first_year = rng.choice(_YEARS, policies, p=[0.5, 0.1, 0.1, 0.1, 0.1, 0.1])
    renewals = np.minimum(rng.geometric(1 - _RENEWS, policies) - 1, _YEARS[-1] - first_year)
    policy = np.repeat(np.arange(policies), renewals + 1)
    renewal = np.arange(len(policy)) - np.searchsorted(policy, policy)
    month = (12 * (first_year[policy] + renewal - 1970) + rng.integers(0, 12, policies)[policy]).astype("datetime64[M]")
    day = rng.integers(0, 28, policies)[policy]
    start, end = month.astype("datetime64[D]") + day, (month + 12).astype("datetime64[D]") + day

    territories = list(CURRENT_FACTORS["territory"])
    terms = pd.DataFrame({"policy": policy + 100_001, "start": start, "end": end})
    terms["territory"] = rng.choice(territories, policies, p=[0.4, 0.25, 0.2, 0.15])[policy]
    terms["age"] = rng.integers(16, 80, policies)[policy] + renewal
    terms["sex"] = rng.choice(["f", "m"], policies)[policy]
    for discount in ("multi_car", "garaged"):
        terms[discount] = rng.choice(["no", "yes"], policies, p=[0.6, 0.4])[policy]

    # Only a policy's last term cancels or moves, so that the terms before it need no change.
    event_day, event = start + rng.integers(20, 340, len(policy)), rng.random(len(policy))
    may_change = (renewal == renewals[policy]) & (event_day <= _EVALUATION)
    cancels = may_change & (event < _CANCELS)
    moves = may_change & (event > 1 - _MOVES) & (terms["territory"] != "suburban")
    terms["cancelled"] = pd.Series(event_day).where(cancels)
    terms["moved"] = pd.Series(event_day).where(moves)
    return terms


def _factors(terms: pd.DataFrame, by_variable: dict[str, dict[str, float]]) -> pd.DataFrame:
    bands = pd.cut(terms["age"], [*AGE_BANDS.values(), 200], labels=list(AGE_BANDS), right=False)
    levels = terms.assign(**{"age:sex": bands.astype("str") + ":" + terms["sex"]})
    return pd.DataFrame({variable: levels[variable].map(factors) for variable, factors in by_variable.items()})


def _annual_premium(terms: pd.DataFrame) -> "pd.Series[float]":
    """As it was charged: today's rate, less the rate changes since the term began."""
    factors = _factors(terms, CURRENT_FACTORS)
    factor = factors["territory"] * factors["age:sex"] * (factors["multi_car"] + factors["garaged"] - 1)
    premium: pd.Series[float] = (BASE_RATE * factor + EXPENSE_FEE).clip(lower=MINIMUM_PREMIUM)
    for date, change in RATE_CHANGES.items():
        premium = premium.where(terms["start"] >= date, premium / (1 + change))
    return premium


def _policy_records(terms: pd.DataFrame) -> pd.DataFrame:
    """A move is two further rows: one takes the old territory off, and one puts the suburbs on."""
    moved = terms[terms["moved"].notna()]
    parts = [
        terms.assign(units=1),
        moved.assign(change_date=moved["moved"], units=-1),
        moved.assign(change_date=moved["moved"], units=1, territory="suburban"),
    ]
    rows = pd.concat(parts).sort_index(kind="stable").reset_index(drop=True)
    part = (rows["end"] - rows["change_date"].fillna(rows["start"])) / (rows["end"] - rows["start"])
    one_day = pd.Timedelta(days=1)
    records = rows.assign(
        segment=SEGMENT,
        effective_date=rows["start"],
        expiration_date=rows["end"] - one_day,
        cancellation_date=rows["cancelled"] - one_day,
        premium=(_annual_premium(rows) * rows["units"] * part).round(2),
    )
    dates = ["effective_date", "expiration_date", "change_date", "cancellation_date"]
    return records[["segment", "policy", *dates, "units", "premium", "territory", "age", "sex", "multi_car", "garaged"]]


def _claims(rng: np.random.Generator, terms: pd.DataFrame) -> pd.DataFrame:
    moved = terms[terms["moved"].notna()]
    before = terms.assign(end=terms["cancelled"].fillna(terms["moved"]).fillna(terms["end"]))
    covers = pd.concat([before, moved.assign(start=moved["moved"], territory="suburban")], ignore_index=True)
    start, end = (covers[column].to_numpy().astype("datetime64[D]") for column in ("start", "end"))
    days = (np.minimum(end, _EVALUATION + 1) - start).astype(int)
    expected = _FREQUENCY * days / 365 * _factors(covers, TRUE_RELATIVITIES).prod(axis="columns")
    cover = np.repeat(np.arange(len(covers)), rng.poisson(expected))
    accident = start[cover] + rng.integers(0, days[cover])
    years_before = (_EVALUATION - accident).astype(float) / 365
    cost = _SEVERITY / (1 + _SEVERITY_TREND) ** years_before * rng.lognormal(-0.5, 1, len(cover))
    claims = pd.DataFrame({"policy": covers["policy"].to_numpy()[cover], "accident_date": accident, "cost": cost})
    claims["claim"] = np.arange(len(claims)) + 500_001
    claims["catastrophe"] = np.where(claims["accident_date"].between("2022-05-10", "2022-05-24"), "hail", "")
    return claims


def _snapshots(claims: pd.DataFrame) -> pd.DataFrame:
    """Each claim at each year's end until it is closed."""
    snapshots = []
    for years_later, (reported, paid) in enumerate(zip(_REPORTED, _PAID, strict=True)):
        year = claims["accident_date"].dt.year + years_later
        snapshot = claims.assign(
            segment=SEGMENT,
            valuation_date=year.astype("str") + "-12-31",
            paid=(claims["cost"] * paid).round(2),
            case_reserve=(claims["cost"] * (reported - paid)).round(2),
        )
        snapshots.append(snapshot[year <= _YEARS[-1]])
    columns = ["segment", "claim", "policy", "accident_date", "valuation_date", "paid", "case_reserve", "catastrophe"]
    return pd.DataFrame(pd.concat(snapshots), columns=columns)


def _expenses(rng: np.random.Generator, terms: pd.DataFrame) -> pd.DataFrame:
    written = _annual_premium(terms).groupby(terms["start"].dt.year).sum()
    rows = []
    for year in _YEARS[-3:]:
        premium = written[year]
        fixed, variable = premium * rng.normal(0.06, 0.002), premium * rng.normal(0.17, 0.003)
        rows.append((SEGMENT, year, round(premium), round(fixed), round(variable)))
    return frame("segment year premium fixed variable", rows)
