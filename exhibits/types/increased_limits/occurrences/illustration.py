"""A small worked example of the estimate of survival, and the bounds of layers."""

from itertools import pairwise

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import Expr, Solved
from exhibits.inputs.calculation import Calculation
from exhibits.methods.severity.product_limit import Layers
from exhibits.methods.support.arrays import values_of
from exhibits.types.increased_limits.segments import limit_row

_METHOD = "count of the illustrative occurrences by layer"


def rising_bounds(name: str, bounds: list[int]) -> list[int]:
    if not bounds or any(lower >= upper for lower, upper in pairwise(bounds)):
        message = f"The bounds in '{name}' are missing, repeated or out of order."
        raise InputError(message, "List each once, from the lowest to the highest.", table="assumptions", column=name)
    return bounds


def illustrate(calc: Calculation) -> None:
    rows = calc.rows("illustration")
    if not rows:
        return
    exhibit = calc.exhibit(
        "illustration",
        "Illustration of the survival estimate",
        Step.MODELS,
        [
            Column("at_risk", "At risk", AMOUNT, "Those that reach the layer, on a policy that covers all of it"),
            Column("survivors", "Survivors", AMOUNT, "Those of {at_risk} that reach its top"),
            Column("csp", "Conditional survival", decimals(6), "{survivors} / {at_risk}"),
            Column("survival", "Survival", decimals(6), "The running product of {csp}"),
        ],
        note="How deductibles and policy limits are allowed for, on a few made-up occurrences. Each counts only in the "
        "layers where its policy would have shown its size. This exhibit feeds nothing.",
        row_heading="Top of layer",
    )
    bounds = rising_bounds("illustration_bounds", calc.assumptions.value("illustration_bounds"))
    columns = [[row[name] for row in rows] for name in ("indemnity", "attachment", "policy_limit")]
    indemnity, attachment, limit = (np.nan_to_num(values_of(column)) for column in columns)
    layers = Layers(bounds)
    claims = layers.place(attachment, np.minimum(indemnity, limit) + attachment, limit + attachment)
    counts = layers.tally(claims, np.zeros(len(rows), dtype=np.intp), 1)[0]
    inputs = tuple(figure for column in columns for figure in column)
    survival: Expr | None = None
    for layer, bound in enumerate(bounds):
        line = limit_row(exhibit, bound)
        at_risk = line.put("at_risk", Solved(counts.at_risk[layer], _METHOD, inputs))
        survivors = line.put("survivors", Solved(counts.survivors[layer], _METHOD, inputs))
        csp = line.put("csp", fn.when(at_risk > 0, survivors / at_risk, 0))
        survival = line.put("survival", csp if survival is None else survival * csp)
