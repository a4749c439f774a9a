"""Lift: whether the changes that a model calls for are borne out by years that it has not seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Series, Step
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.methods.support.arrays import Floats


@dataclass(frozen=True)
class Lift:
    """Sums by group, from the lowest prediction to the highest. Nothing is scaled yet."""

    exposures: Floats
    current: Floats
    predicted: Floats
    losses: Floats


def measure_lift(*, exposures: Floats, current: Floats, ratios: Floats, losses: Floats, groups: int) -> Lift:
    """Cut records into groups of equal exposure, in order of ``ratios``: each one's predicted over its current amount.

    Ties keep their order, and a record goes where the midpoint of its cumulative exposure falls.
    """
    order = np.argsort(ratios, kind="stable")
    midpoints = np.cumsum(exposures[order]) - exposures[order] / 2
    group = np.empty(len(order), dtype=np.intp)
    group[order] = np.minimum(midpoints * groups // (exposures.sum() or 1), groups - 1)
    amounts = (exposures, current, current * ratios, losses)
    return Lift(*(np.bincount(group, amount, groups).astype(np.float64) for amount in amounts))


def measure_pooled_lift(
    *, exposures: Floats, current: Floats, predictions: Floats, losses: Floats, groups: int
) -> Lift:
    """Cut cells into groups of exactly equal exposure, in order of their ``predictions`` per exposure.

    Cells of equal prediction are pooled, so their order does not matter, and a pool is split pro rata at a cut.

    >>> cells = {"exposures": np.array([3.0, 1.0]), "current": np.ones(2), "losses": np.array([6.0, 5.0])}
    >>> measure_pooled_lift(**cells, predictions=np.array([1.0, 2.0]), groups=2).losses.tolist()
    [4.0, 7.0]
    """
    _, pool = np.unique(np.round(np.log(predictions), 10), return_inverse=True)
    amounts = (exposures, current, exposures * predictions, losses)
    running = [np.append(0, np.cumsum(np.bincount(pool, amount))) for amount in amounts]
    cuts = np.linspace(0, running[0][-1], groups + 1)
    return Lift(*(np.diff(np.interp(cuts, running[0], each)) for each in running))


def lift_exhibit(calc: Calculation, name: str, title: str, lift: Lift, inputs: Sequence[Expr], coverage: str) -> None:
    sums = ("exposures", "current", "predicted", "losses")
    exhibit = calc.exhibit(
        name,
        title,
        Step.MODELS,
        [
            Column("exposures", "Exposures", AMOUNT),
            Column("current", "Current amount, unscaled", AMOUNT, helper=True),
            Column("predicted", "Predicted amount, unscaled", AMOUNT, helper=True),
            Column("current_losses", "Losses at current", AMOUNT),
            Column("predicted_losses", "Losses predicted", AMOUNT),
            Column("losses", "Actual losses", AMOUNT),
            Column("predicted_change", "Predicted change", CHANGE, "{predicted_losses} / {current_losses} − 1"),
            Column("actual_change", "Actual change", CHANGE, "{losses} / {current_losses} − 1"),
        ],
        coverage=coverage,
        note="The holdout years, in groups of equal exposure by the change that is predicted. Current and predicted "
        "amounts are scaled to the actual losses. A good model's actual changes rise with its predicted ones.",
        row_heading="Group",
    )
    series = (Series("predicted_change"), Series("actual_change", "points"))
    exhibit.charts.append(Chart("Predicted and actual change", series, "Change"))
    shared = tuple(inputs)
    for group in range(len(lift.losses)):
        for column in sums:
            exhibit.row(str(group + 1)).put(column, Solved(getattr(lift, column)[group], "sum of records", shared))
    total = exhibit.summary_row()
    for column in sums:
        total.put(column, fn.total(exhibit.column(column)))
    for line in exhibit.details():
        current = line.put("current_losses", line["current"] * total["losses"] / total["current"])
        predicted = line.put("predicted_losses", line["predicted"] * total["losses"] / total["predicted"])
        line.put("predicted_change", predicted / current - 1)
        line.put("actual_change", line["losses"] / current - 1)
