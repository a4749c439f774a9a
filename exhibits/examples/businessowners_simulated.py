"""A businessowners review from simulated claims, exposures and monthly storm losses.

Its trend series, triangles, expenses and current loss costs are those of the Tennessee example, and payroll stays on
that example's adjusted totals. The indications are of the simulation, and say nothing about Tennessee.
"""

import shutil
import tomllib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import tomli_w

_FILING = Path(__file__).with_name("businessowners")
_COPIED = ("trend_points", "index_averages", "exposure_changes", "triangles", "expenses", "other_loss_costs")
_YEARS = np.array([f"{year}-09-30" for year in range(2013, 2018)], dtype="datetime64[D]")
_TERRITORIES = {"701": 0.12, "702": 0.14, "704": 0.05, "705": 0.56, "706": 0.13}
_LOSS_LEVELS = (1.0, 0.75, 1.0, 1.1, 0.85)  # how far each territory's claims outrun its share of the business
_IN_STATE = 0.15  # of the multistate segment, sales
_STORM_MONTHS = (3, 4, 5)


class _Peril(NamedTuple):
    segment: str
    coverage: str
    loss_type: str
    share: float
    """Of all claims."""
    median: float
    spread: float


_PERILS = (
    _Peril("property", "buildings", "fire", 0.05, 14_000, 1.6),
    _Peril("property", "contents", "fire", 0.04, 7_000, 1.5),
    _Peril("property", "buildings", "ec", 0.15, 7_000, 1.2),
    _Peril("property", "contents", "ec", 0.03, 2_500, 1.2),
    _Peril("property", "buildings", "aop", 0.15, 4_000, 1.2),
    _Peril("property", "contents", "aop", 0.12, 3_000, 1.2),
    _Peril("property", "contents", "burglary", 0.08, 2_500, 1.1),
    _Peril("lessors-occupants", "lessors", "liability", 0.03, 3_000, 1.5),
    _Peril("lessors-occupants", "occupants", "liability", 0.07, 2_500, 1.5),
    _Peril("sales", "sales", "liability", 0.28, 3_000, 1.5),
)
_BOOK = (  # segment, coverage, share of the rows, and the exposure and risks behind each claim of the whole book
    ("property", "buildings", 0.3, 21_800, 11.0),
    ("property", "contents", 0.3, 8_100, 12.0),
    ("lessors-occupants", "lessors", 0.1, 40_000, 2.6),
    ("lessors-occupants", "occupants", 0.1, 27_000, 6.0),
    ("sales", "sales", 0.2, 4_300, 2.7),
)


def write(folder: Path, claims: int = 12_000, exposures: int = 12_000) -> None:
    """Write the review folder, with so many rows of claims and of exposures."""
    data, random = folder / "data", np.random.default_rng(2018)
    data.mkdir(parents=True, exist_ok=True)
    for name in _COPIED:
        shutil.copyfile(_FILING / "data" / f"{name}.csv", data / f"{name}.csv")
    tables = {
        "loss_costs": _filed("loss_costs").drop(columns="aggregate"),
        "components": _filed("components").drop(columns="losses"),
        "experience": _filed("experience").query("segment == 'payroll'"),
        "excess_years": _filed("excess_years").query("loss_type == 'aop'"),
        "excess_months": _storm_history(random),
    }
    for name, frame in tables.items():
        frame.to_csv(data / f"{name}.csv", index=False)
    plain = pyarrow.csv.WriteOptions(quoting_style="none")
    pyarrow.csv.write_csv(_claims(random, claims), data / "claims.csv", plain)
    pyarrow.csv.write_csv(_exposures(random, exposures, claims), data / "exposures.csv", plain)
    (folder / "review.toml").write_text(_settings(), encoding="utf-8")


def _filed(name: str) -> pd.DataFrame:
    return pd.read_csv(_FILING / "data" / f"{name}.csv", dtype=str)


def _settings() -> str:
    filed = tomllib.loads((_FILING / "review.toml").read_text(encoding="utf-8"))
    assumptions = filed["assumptions"]
    for values in assumptions.values():
        for name in [name for name in values if name.startswith("basis_")]:
            del values[name]
    for segment, name in (
        ("lessors-occupants", "earned_risks"),
        ("sales", "earned_risks"),
        ("sales", "state_loss_costs"),
    ):
        del assumptions[segment][name]
    selections = [each for each in filed["selections"] if not each["figure"].startswith(("relativities", "loss-trend"))]
    reason = "No loss cost rises by more than 15% in one revision."
    cap = {"kind": "cap", "max": 0.15, "after_rounding": True, "reason": reason}
    selections += [
        {"figure": f"loss-costs.property.{coverage}/*/selected_change", **cap} for coverage in ("buildings", "contents")
    ]
    settings = {
        "type": filed["type"],
        "title": "Businessowners from simulated claims and exposures",
        "source": "Claims, exposures and monthly losses are simulated. Other figures from ISO filing BP-2018-RLA1.",
    }
    return tomli_w.dumps(settings | {"assumptions": assumptions, "selections": selections})


def _storm_history(random: np.random.Generator) -> pd.DataFrame:
    months = pd.date_range("2002-10-31", "2017-09-30", freq="ME")
    premium = np.round(500_000 * 1.003 ** np.arange(len(months)))
    ratios = random.lognormal(-1.9, 0.9, len(months)) * np.where(months.month.isin(_STORM_MONTHS), 9, 1)
    losses = np.round(premium * ratios)
    return pd.DataFrame({"loss_type": "ec", "month_end": months, "premium": premium, "losses": losses})


def _claims(random: np.random.Generator, rows: int) -> pa.Table:
    """Most contents fires share their occurrence with a building fire."""
    segment, coverage, loss_type, share, median, spread = zip(*_PERILS, strict=True)
    peril = random.choice(len(_PERILS), rows, p=share)
    odds = np.multiply(list(_TERRITORIES.values()), _LOSS_LEVELS)
    occurrence, year = np.arange(rows), random.integers(0, len(_YEARS), rows)
    territory = random.choice(len(odds), rows, p=odds / odds.sum())
    buildings, contents = np.flatnonzero(peril == 0), np.flatnonzero(peril == 1)
    pairs = min(len(buildings), 3 * len(contents) // 4)
    for column in (occurrence, year, territory):
        column[contents[:pairs]] = column[buildings[:pairs]]
    loss = np.round(random.lognormal(np.log(median)[peril], np.array(spread)[peril]) * 1.04 ** (year - 4))
    liability, multistate = (np.array(loss_type) == "liability")[peril], (np.array(segment) == "sales")[peril]
    storm = (np.array(loss_type) == "ec")[peril]
    elsewhere = multistate & (random.random(rows) > _IN_STATE)
    return pa.table(
        {
            "segment": pa.array(segment).take(peril),
            "occurrence": pc.binary_join_element_wise("BP", pa.array(occurrence + 100_000).cast("string"), "-"),
            "period_end": _YEARS[year],
            "territory": pa.array(list(_TERRITORIES)).take(pa.array(territory, mask=elsewhere)),
            "coverage": pa.array(coverage).take(peril),
            "loss_type": pa.array(loss_type).take(peril),
            "loss": loss,
            "alae": pa.array(np.round(loss * random.uniform(0, 0.5, rows)), mask=~liability),
            "deductible": pa.array(random.choice([500, 1000, 2500], rows, p=[0.5, 0.35, 0.15]), mask=liability),
            "wind": (storm & (random.random(rows) < 0.9)).astype(np.int8),
        }
    )


def _exposures(random: np.random.Generator, rows: int, claims: int) -> pa.Table:
    segment, coverage, share, exposure, risks = zip(*_BOOK, strict=True)
    line = random.choice(len(_BOOK), rows, p=np.array(share))
    size = random.gamma(8, 1 / 8, rows) * claims / (np.array(share) * rows)[line]
    elsewhere = (np.array(segment) == "sales")[line] & (random.random(rows) > _IN_STATE)
    territory = random.choice(len(_TERRITORIES), rows, p=list(_TERRITORIES.values()))
    return pa.table(
        {
            "segment": pa.array(segment).take(line),
            "period_end": _YEARS[random.integers(0, len(_YEARS), rows)],
            "territory": pa.array(list(_TERRITORIES)).take(pa.array(territory, mask=elsewhere)),
            "coverage": pa.array(coverage).take(line),
            "exposures": np.round(size * np.array(exposure)[line]),
            "rating_factor": np.round(random.lognormal(0, 0.2, rows), 3),
            "risks": np.round(size * np.array(risks)[line], 2),
            "current": pa.array(np.round(random.uniform(1, 1.6, rows), 3), mask=~elsewhere),
        }
    )
