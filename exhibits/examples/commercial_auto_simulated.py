"""A commercial auto review of trucks, from simulated exposure records and claims.

Every figure is simulated, and says nothing about any state. No line of the summary is entered: each follows its pages.
"""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import tomli_w

from exhibits.methods.support.arrays import Floats

_Rows = list[tuple[Any, ...]]
_YEARS = [dt.date(year, 12, 31) for year in range(2019, 2024)]
_AGES = (15, 27, 39, 51)
_CAR_YEARS = 40_000  # a year, of each coverage
_TERRITORIES = ("101", "102", "103", "104", "105")
_SHARES = np.array([0.3, 0.1, 0.25, 0.15, 0.2])
_LOSS_LEVELS = np.array([1.1, 0.85, 1.0, 0.9, 1.05])  # how far each territory's claims outrun its loss costs
_CURRENT = {"ttt-liability": (612, 488, 540, 395, 451), "ttt-collision": (284, 251, 266, 230, 243)}
_MEDPAY = {1000: (0.050, 0.35), 5000: (0.110, 0.25)}  # by limit: the relativity in force, and the share of trucks
_UM_CELLS = (  # limit, loss cost in force, uninsured motorists factor, share of trucks
    ("25000-50000", 14.00, 1.00, 0.25),
    ("100000-300000", 31.50, 1.55, 0.35),
    ("500000-1000000", 58.75, 2.20, 0.30),
)


class _Part(NamedTuple):
    whole: str
    loss_ratio: float
    """Of the latest year's ultimate losses to the whole's base loss costs."""
    severity: float
    trend: float
    reported: tuple[float, ...]
    """The share of the ultimate losses at each age."""


_PARTS = {
    "ttt-bi": _Part("ttt-liability", 0.52, 21_000, 0.05, (0.72, 0.88, 0.96, 1)),
    "ttt-pd": _Part("ttt-liability", 0.36, 5_200, 0.04, (0.93, 0.98, 0.995, 1)),
    "ttt-collision": _Part("ttt-collision", 1.05, 6_500, 0.035, (1.04, 1.01, 1.002, 1)),
}
_SEGMENTS = """\
segment,name,method,part_of,expense_segment,severity,frequency,ocn
ttt-liability,Trucks: liability,weighted,,,,,
ttt-bi,Trucks: bodily injury,,ttt-liability,liability,ttt-bi-severity,ttt-bi-frequency,
ttt-pd,Trucks: property damage,,ttt-liability,liability,ttt-pd-severity,,
ttt-collision,Trucks: collision,weighted,,physical-damage,ttt-collision-severity,,ttt-collision-ocn
ttt-um,Trucks: uninsured motorists,pooled,,liability,,,
ttt-uim,Trucks: underinsured motorists,cape-cod,,liability,ttt-uim-severity,,
"""
_SUMMARY_LINES = """\
segment,name,groups,loss_costs
ttt-liability,,liability,
ttt-medpay,Trucks: medical payments,liability,
ttt-um,,liability,
ttt-uim,,liability,
ttt-collision,,,
"""
_CLASSES = """\
segment,class,coverage,class_name,coverage_name
ttt-liability,ttt,liability,Trucks,Liability
ttt-medpay-1000,ttt,medpay-1000,Trucks,"Medical payments, $1,000"
ttt-medpay-5000,ttt,medpay-5000,Trucks,"Medical payments, $5,000"
ttt-collision,ttt,collision,Trucks,Collision
"""
_COLUMNS = {
    "experience": "segment period_end loss_costs losses claims",
    "triangles": "segment scope period_end age_months losses",
    "trend_points": "series period_end amount",
    "expenses": "segment year losses expense",
    "territories": "segment territory exposures average_loss_cost experience_loss_cost claims current",
    "territory_losses": "segment territory period_end losses claims",
    "derived_loss_costs": "segment name base relativity",
    "current_loss_costs": "segment territory current",
    "medpay_segments": "segment base limit triangle current_relativity summary_line",
    "medpay_experience": "segment period_end exposures loss_costs losses claims",
    "medpay_exposures": "segment territory exposures",
    "um_loss_costs": "segment uim_segment form limit current um_factor fixed",
    "um_exposures": "segment period_end form limit exposures",
    "um_claims": "segment occurrence period_end loss alae",
}


def write(folder: Path, exposures: int = 6_000) -> None:
    """Write the review folder, with so many exposure records."""
    data = folder / "data"
    data.mkdir(parents=True, exist_ok=True)
    book = _Book(np.random.default_rng(2024))
    book.add_territory_coverages()
    book.add_medical_payments()
    book.add_uninsured_motorists()
    book.add_expenses()
    for name, rows in book.tables.items():
        pd.DataFrame(rows, columns=_COLUMNS[name].split(), dtype=object).to_csv(data / f"{name}.csv", index=False)
    for name, text in (("segments", _SEGMENTS), ("summary_lines", _SUMMARY_LINES), ("segment_classes", _CLASSES)):
        (data / f"{name}.csv").write_text(text, encoding="utf-8")
    plain = pyarrow.csv.WriteOptions(quoting_style="none")
    pyarrow.csv.write_csv(_exposure_records(book.random, exposures), data / "exposures.csv", plain)
    (folder / "review.toml").write_text(_settings(), encoding="utf-8")


def _settings() -> str:
    assumptions = {
        "all": {
            "effective_date": dt.date(2025, 1, 1),
            "prior_effective_date": dt.date(2024, 1, 1),
            "year_weights": [0.10, 0.15, 0.20, 0.25, 0.30],
            "tail_factor": 1,
            "follow_pages": True,
        },
        "ttt-liability": {"full_credibility": 11_500},
        "ttt-collision": {"full_credibility": 4_500},
        "ttt-um": {"claim_trend": "ttt-um-severity", "per_person_limit": 25_000, "per_occurrence_limit": 50_000},
        **{f"ttt-medpay-{limit}": {"tail_factor": 1} for limit in _MEDPAY},
        "liability": {"name": "All liability"},
    }
    selected = (
        ("trend.ttt-bi-frequency/selected/annual_change", -0.005, "Half of the recent fall is expected to go on."),
        ("trend.ttt-um-severity/selected/annual_change", 0.045, "In line with bodily injury severity."),
        ("development.ttt-bi.state/selected/15", 1.24, "Case reserves are now set later."),
    )
    selections = [{"figure": at, "kind": "value", "value": value, "reason": why} for at, value, why in selected]
    settings = {
        "type": "commercial-auto",
        "title": "Commercial auto from simulated exposures and claims",
        "source": "All of the data are simulated.",
    }
    return tomli_w.dumps(settings | {"assumptions": assumptions, "selections": selections})


def _exposure_records(random: np.random.Generator, rows: int) -> pa.Table:
    segment = random.integers(0, len(_CURRENT), rows)
    car_years = _CAR_YEARS * len(_YEARS) * len(_CURRENT) / rows
    limit_factors = random.choice([1.0, 1.35, 1.7], rows, p=[0.2, 0.3, 0.5])
    return pa.table(
        {
            "segment": pa.array(list(_CURRENT)).take(segment),
            "period_end": np.array(_YEARS, dtype="datetime64[D]")[random.integers(0, len(_YEARS), rows)],
            "territory": pa.array(_TERRITORIES).take(random.choice(len(_TERRITORIES), rows, p=_SHARES)),
            "exposures": np.round(random.gamma(8, car_years / 8, rows), 3),
            "rating_factor": np.round(random.lognormal(0.1, 0.2, rows), 2),
            "limit_factor": pa.array(limit_factors, mask=segment > 0),  # collision has no limit
        }
    )


class _Book:
    """The rows of the small tables, simulated coverage by coverage."""

    def __init__(self, random: np.random.Generator) -> None:
        self.random = random
        self.tables: dict[str, _Rows] = {name: [] for name in _COLUMNS}

    def add(self, table: str, *cells: Any) -> None:
        self.tables[table].append(cells)

    def add_series(self, series: str, latest: float, trend: float) -> None:
        for quarters, end in enumerate(pd.date_range(end=_YEARS[-1], periods=12, freq="QE"), start=-11):
            amount = latest * (1 + trend) ** (quarters / 4) * self.random.normal(1, 0.008)
            self.add("trend_points", series, end.date(), round(amount, 2))

    def add_triangle(self, segment: str, latest: Sequence[float], reported: Sequence[float]) -> None:
        """Work back from each year's latest losses, by the reporting pattern with some noise."""
        for year, (period, losses) in enumerate(zip(_YEARS, latest, strict=True)):
            last = _latest_age(year)
            for position, age in enumerate(_AGES[: last + 1]):
                noise = 1 if position == last else self.random.normal(1, abs(1 - reported[position]) / 12)
                amount = losses * reported[position] / reported[last] * noise
                self.add("triangles", segment, "state", period, age, round(amount))

    def add_territory_coverages(self) -> None:
        claims = {whole: np.zeros(len(_YEARS), dtype=int) for whole in _CURRENT}
        losses = {}
        for key, part in _PARTS.items():
            losses[key], counts = self._add_territory_losses(key, part)
            claims[part.whole] += counts
            self.add_triangle(key, losses[key].tolist(), part.reported)
            self.add_series(f"{key}-severity", part.severity, part.trend)
        self.add_series("ttt-bi-frequency", 1.5, -0.01)
        self.add_series("ttt-collision-ocn", 1.2, 0.015)
        for year, period in enumerate(_YEARS):
            for key in dict.fromkeys([*_CURRENT, *_PARTS]):
                reported = int(losses[key][year]) if key in losses else None
                self.add("experience", key, period, None, reported, claims[key][year] if key in claims else None)
        for whole, loss_costs in _CURRENT.items():
            for territory, current in zip(_TERRITORIES, loss_costs, strict=True):
                self.add("territories", whole, territory, None, None, None, None, current)
        self.add("derived_loss_costs", "van-pool-liability", "Van pools: liability", "ttt-liability", 1.5)
        for territory, current in zip(_TERRITORIES, _CURRENT["ttt-liability"], strict=True):
            self.add("current_loss_costs", "van-pool-liability", territory, round(current * 1.45))

    def _add_territory_losses(self, key: str, part: _Part) -> tuple[Floats, Any]:
        """Draw a part's claims, and return its statewide losses and counts by year."""
        loss_costs = _CAR_YEARS * _SHARES * _CURRENT[part.whole]
        expected_claims = loss_costs * _LOSS_LEVELS * part.loss_ratio / part.severity
        counts = self.random.poisson(expected_claims, (len(_YEARS), len(_TERRITORIES)))
        losses = np.zeros(counts.shape)
        for year, period in enumerate(_YEARS):
            severity = part.severity * _cost_level(year, part.trend) * part.reported[_latest_age(year)]
            for place, territory in enumerate(_TERRITORIES):
                losses[year, place] = round(self.random.exponential(severity, counts[year, place]).sum())
                self.add("territory_losses", key, territory, period, int(losses[year, place]), counts[year, place])
        return losses.sum(axis=1), counts.sum(axis=1)

    def add_medical_payments(self) -> None:
        """Its losses are at ultimate, so it has no triangles."""
        for limit, (relativity, share) in _MEDPAY.items():
            key = f"ttt-medpay-{limit}"
            self.add("medpay_segments", key, "ttt-liability", limit, key, relativity, "ttt-medpay")
            for territory, in_territory in zip(_TERRITORIES, _SHARES, strict=True):
                self.add("medpay_exposures", key, territory, round(_CAR_YEARS * share * in_territory))
            # The multistate experience counts a truck at its own limit and at every lower one.
            car_years = 20 * _CAR_YEARS * sum(each for other, (_, each) in _MEDPAY.items() if other >= limit)
            loss_costs = round(car_years * 500 * relativity)
            for period in _YEARS:
                losses = round(loss_costs * self.random.normal(0.85, 0.03))
                claims = round(losses / (0.6 * limit))
                self.add("medpay_experience", key, period, round(car_years), loss_costs, losses, claims)

    def add_uninsured_motorists(self) -> None:
        for limit, current, factor, share in _UM_CELLS:
            self.add("um_loss_costs", "ttt-um", "ttt-uim", "split-bi", limit, current, factor, 0)
            for period in _YEARS:
                car_years = round(_CAR_YEARS * share * self.random.normal(1, 0.02))
                self.add("um_exposures", "ttt-um", period, "split-bi", limit, car_years)
        um_reported, uim_reported = (0.7, 0.87, 0.96, 1), (0.4, 0.7, 0.9, 1)
        um_losses, uim_losses = [], []
        for year, period in enumerate(_YEARS):
            um_losses.append(self._add_um_claims(period, _cost_level(year, 0.045) * um_reported[_latest_age(year)]))
            claims = self.random.poisson(12 * uim_reported[_latest_age(year)])
            uim_losses.append(round(self.random.gamma(6, 5_000, claims).sum() * _cost_level(year, 0.04)))
            self.add("experience", "ttt-um", period, None, None, None)
            self.add("experience", "ttt-uim", period, None, uim_losses[-1], claims)
        self.add_triangle("ttt-um", um_losses, um_reported)
        self.add_triangle("ttt-uim", uim_losses, uim_reported)
        self.add_series("ttt-um-severity", 11_000, 0.05)
        self.add_series("ttt-uim-severity", 30_000, 0.04)

    def _add_um_claims(self, period: dt.date, level: float) -> float:
        """Draw a year's injured people, and return their losses."""
        total = 0.0
        for occurrence in range(self.random.poisson(30)):
            for _ in range(self.random.choice([1, 2, 3], p=[0.7, 0.2, 0.1])):
                loss = round(self.random.lognormal(9, 1) * level)
                self.add("um_claims", "ttt-um", f"UM{period.year}-{occurrence + 1}", period, loss, round(loss / 12))
                total += loss
        return total

    def add_expenses(self) -> None:
        for segment, ratio in (("liability", 0.085), ("physical-damage", 0.11)):
            for period in _YEARS[-3:]:
                losses = round(self.random.normal(9e7, 4e6))
                self.add("expenses", segment, period.year, losses, round(losses * self.random.normal(ratio, 0.003)))


def _latest_age(year: int) -> int:
    """The position in the ages that a year, counted from the oldest, has reached."""
    return min(len(_YEARS) - 1 - year, len(_AGES) - 1)


def _cost_level(year: int, trend: float) -> float:
    """A year's claim costs as a share of the latest year's."""
    return float((1 + trend) ** (year + 1 - len(_YEARS)))
