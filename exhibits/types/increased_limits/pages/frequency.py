"""The number of occurrences that a policy has, and how much it varies."""

from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import GENERAL, RATIO, decimals
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.methods.severity.aggregate_limits import Counts
from exhibits.methods.severity.risk_load import AN_EXCESS_VARIANCE
from exhibits.methods.support.agreement import Fact, compare_inputs
from exhibits.methods.support.arrays import values_of
from exhibits.types.increased_limits.segments import require_weight


@dataclass(frozen=True)
class Frequency:
    counts: Counts
    parameters: tuple[Expr, ...]
    risk_d: Figure


def policy_frequency(calc: Calculation) -> Frequency | None:
    """The exhibit ``frequency``, if the review has that table."""
    rows = calc.rows("frequency")
    if not rows:
        if calc.rows("manual"):
            message = "The table 'frequency' is missing, and the aggregate limits of the manual are priced with it."
            raise InputError(message, "Upload it, with the columns weight, r, beta.", table="frequency")
        return None
    exhibit = calc.exhibit(
        "frequency",
        "Occurrences per policy",
        Step.MODELS,
        [
            Column("weight", "Weight", decimals(8)),
            Column("r", "Shape (r)", GENERAL),
            Column("beta", "Rate (beta)", GENERAL),
            Column("mean", "Mean", RATIO, "{r} / {beta}; in total, their mean by {weight}"),
            Column(
                "variance",
                "Variance",
                RATIO,
                "Mean by {weight} of {mean} + {mean}² / {r} + {mean}², less the total mean²",
            ),
            Column("risk_d", "Excess variance of counts (d)", RATIO, "{variance} / total {mean} − 1"),
        ],
        note="A policy's number of occurrences in a year is a mixture of negative binomial distributions. With the "
        "severity curve it gives the chance that a policy uses up its aggregate limit.",
        row_heading="Component",
    )
    for number, row in enumerate(rows, 1):
        line = exhibit.row(str(number))
        for column in ("weight", "r", "beta"):
            line.show(column, row.need(column, "for the number of occurrences"))
        line.put("mean", row["r"] / row["beta"])
    weights, shapes, means = (exhibit.column(column) for column in ("weight", "r", "mean"))
    require_weight(calc, weights, "the frequency parameters", table="frequency", column="weight")
    calc.require(
        fn.all_of(fn.lesser(*means) >= 0, fn.sumproduct(means, weights) > 0),
        "A mean number of occurrences is negative, or all are 0.",
        "Select positive means.",
        figure=means[0].address,
    )
    total = exhibit.summary_row()
    mean = total.put("mean", fn.mean(means, weights))
    second_moments = [each + each**2 / shape + each**2 for each, shape in zip(means, shapes, strict=True)]
    variance = total.put("variance", fn.mean(second_moments, weights) - mean**2)
    risk_d = total.put("risk_d", fn.rounded(variance / mean - 1, 3))
    calc.expect([risk_d], AN_EXCESS_VARIANCE)
    counts = Counts(values_of(weights) / values_of(weights).sum(), values_of(shapes), values_of(means))
    return Frequency(counts, (*weights, *shapes, *means), risk_d)


def excess_variance(calc: Calculation, segment: str, frequency: Frequency | None) -> Figure:
    """The d of a segment's risk load: the assumption ``risk_d`` if it is set, or else that of the frequency."""
    if frequency is None:
        return calc.assumptions.number("risk_d", segment)
    written = calc.assumptions.optional_number("risk_d", segment)
    if written is None:
        return frequency.risk_d
    compare_inputs(
        calc,
        "the excess variance of counts",
        Fact(written, f"the assumption 'risk_d' under '{written.row}', which is used"),
        Fact(frequency.risk_d, "the frequency parameters"),
        "Unset 'risk_d', so that it follows the frequency parameters, or check them.",
        within=0.005,
        format=RATIO,
        table="assumptions",
        column="risk_d",
    )
    return written
