"""Zeros that fill a triangle out to a rectangle, as a formula copied over the whole sheet leaves them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from exhibits.inputs.schema import Kind, TableSpec
from exhibits.intake.base.cells import Mask
from exhibits.intake.base.read_log import Reading
from exhibits.intake.triangles.cells import triangle_names


def without_padding(frame: pd.DataFrame, reading: Reading, *, is_wide: bool) -> pd.DataFrame:
    """A wide triangle loses them unless the analyst says that they are data. Rows of zeros stay, with a warning."""
    padding = np.zeros(len(frame), bool)
    for positions in _padded(frame, reading.spec):
        padding[positions] = True
    if not padding.any():
        return frame
    row, text = int(frame.index[int(padding.argmax())]), "Every cell beyond the triangle's latest diagonal is 0."
    if not is_wide:
        reading.warn(
            f"{text} They count as true zeros.",
            "Delete the rows of ages not yet reached.",
            code="triangle-zeros",
            row=row,
        )
        return frame
    choices = {"missing": "they are ages not yet reached", "zero": "the losses fell to zero"}
    answer = reading.ask("padding", f"{text} What do they mean?", choices, assumed="missing", row=row)
    return frame if answer == "zero" else frame[~padding]


def _padded(frame: pd.DataFrame, spec: TableSpec) -> Iterator[np.ndarray]:
    """For each triangle, the positions of its padding."""
    period = next((field.name for field in spec.fields if field.kind == Kind.PERIOD_END), None)
    if not spec.wide or period is None:
        return
    across, filled = spec.wide
    months = frame[period].to_numpy().astype("datetime64[M]").astype(int)
    ages, amounts = frame[across].to_numpy(), frame[filled].to_numpy()
    if not (amounts == 0).any():
        return
    for positions in frame.groupby(np.array(triangle_names(frame, spec))).indices.values():
        cells = np.asarray(positions)[~np.isnan(amounts[positions])]
        yield cells[_beyond_diagonal(months[cells], ages[cells], amounts[cells])]


def _beyond_diagonal(months: np.ndarray, ages: np.ndarray, amounts: np.ndarray) -> Mask:
    """Cells valued after the last amount, if every period has every age and two or more fall to zero together."""
    periods, valued = np.unique(months), months + ages
    if not amounts.any() or len(amounts) != len(periods) * len(np.unique(ages)):
        return np.zeros(len(amounts), bool)
    latest = max(valued[amounts != 0].max(), periods[-1] + ages.min())
    beyond: Mask = valued > latest
    return beyond & (min(int(beyond.sum()), int(np.count_nonzero(amounts[valued == latest]))) >= 2)
