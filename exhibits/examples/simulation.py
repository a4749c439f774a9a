"""What the simulated examples of a rate indication are drawn and written with."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

Rows = list[tuple[object, ...]]


def frame(header: str, rows: Iterable[tuple[object, ...]]) -> pd.DataFrame:
    """A table whose column names are the words of ``header``."""
    return pd.DataFrame(list(rows), columns=header.split())


def write_review(folder: Path, settings: str, tables: Mapping[str, pd.DataFrame]) -> None:
    (folder / "data").mkdir(exist_ok=True)
    (folder / "review.toml").write_text(settings, encoding="utf-8")
    for name, table in tables.items():
        table.to_csv(folder / "data" / f"{name}.csv", index=False)


def triangle_rows(
    rng: np.random.Generator, segment: str, ultimates: Mapping[int, float], reported: Sequence[float]
) -> Rows:
    """A state triangle of accident years, valued at the end of the latest.

    ``reported`` is the expected share of the ultimate losses at 12 months, 24 months and so on.
    """
    rows: Rows = []
    for year, ultimate in ultimates.items():
        valuations = max(ultimates) - year + 1
        for position, share in enumerate(reported[:valuations]):
            # The more that is still unreported, the less certain the share is.
            losses = ultimate * share * rng.normal(1, 0.06 * (1 - share))
            rows.append((segment, "state", f"{year}-12-31", 12 * (position + 1), round(losses)))
    return rows


def quarterly_points(
    rng: np.random.Generator, series: str, *, latest: float, trend: float, noise: float, last_year: int
) -> Rows:
    """Twelve quarters of a series that grows by ``trend`` a year to about ``latest``."""
    ends = pd.date_range(end=f"{last_year}-12-31", periods=12, freq="QE")
    rows: Rows = []
    for position, end in enumerate(ends):
        years_before = (len(ends) - 1 - position) / 4
        point = latest / (1 + trend) ** years_before * rng.normal(1, noise)
        rows.append((series, end.date().isoformat(), round(point, 3)))
    return rows
