"""Exposure growth, measured on policies that were renewed."""

from dataclasses import dataclass

import numpy as np

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import Solved
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.plausible import A_TREND
from exhibits.inputs.schema import NOT_NEGATIVE, POSITIVE, TableSpec, code, number, whole
from exhibits.inputs.table import Table
from exhibits.methods.support.records import numbers, refuse_first

RENEWALS = TableSpec(
    "renewals",
    "Renewed policies",
    "Amounts of insurance before and after renewal. For its series and year they take the place of an exposure change.",
    (
        code("series", "The name of the exposure series."),
        whole("year", "The calendar year of the renewal."),
        number("prior_amount", "The amount of insurance that expired.", POSITIVE),
        number("amount", "The amount of insurance at renewal.", POSITIVE),
        number("prior_loss_costs", "The loss costs of the policy that expired, as its weight.", NOT_NEGATIVE),
    ),
    records=True,
    multistate=True,
)
_METHOD = "sum of renewal records"
_COLUMNS = (
    Column("policies", "Policies renewed", AMOUNT),
    Column("prior_loss_costs", "Loss costs before renewal", AMOUNT),
    Column("growth", "Their growth", AMOUNT, "Sum of prior loss costs × (amount / prior amount − 1)"),
    Column("change", "Change in amounts", CHANGE, "{growth} / {prior_loss_costs}"),
)


@dataclass(frozen=True)
class Renewed:
    """The renewals of one series in one year."""

    series: str
    year: int
    policies: int
    prior_loss_costs: float
    growth: float
    plain_mean: float


def sum_renewals(table: Table) -> list[Renewed]:
    frame = table.frame
    for column in ("series", "year", "prior_loss_costs"):
        refuse_first(table, frame, frame[column].isna().to_numpy(), column, "is not allowed here", "Fill it in.")
    for column in ("prior_amount", "amount"):
        faulty = np.logical_not(numbers(frame, column) > 0)
        refuse_first(table, frame, faulty, column, "is not positive", "Correct the amount, or remove the policy.")
    change = frame["amount"] / frame["prior_amount"] - 1
    rows = frame[["series", "year", "prior_loss_costs"]].assign(
        change=change, growth=change * frame["prior_loss_costs"]
    )
    sums = rows.groupby(["series", "year"], observed=True).agg(
        policies=("change", "size"),
        prior_loss_costs=("prior_loss_costs", "sum"),
        growth=("growth", "sum"),
        plain_mean=("change", "mean"),
    )
    return [Renewed(series, int(year), *rest) for series, year, *rest in sums.reset_index().itertuples(index=False)]


def renewal_changes(calc: Calculation) -> dict[str, dict[int, Figure]]:
    """Give each series of the renewals its exhibit ``renewals.<series>``, and return its changes by year."""
    table = calc.table(RENEWALS.name)
    if table is None:
        return {}
    changes: dict[str, dict[int, Figure]] = {}
    for renewed in calc.reduce(sum_renewals, table):
        line = _exhibit(calc, renewed.series).row(str(renewed.year))
        line.put("policies", Solved(renewed.policies, _METHOD))
        weight = line.put("prior_loss_costs", Solved(renewed.prior_loss_costs, _METHOD))
        growth = line.put("growth", Solved(renewed.growth, _METHOD))
        mean = fn.when(weight > 0, growth / weight, Solved(renewed.plain_mean, "plain mean of renewal records"))
        change = line.put("change", fn.rounded(mean, 3))
        calc.expect([change], A_TREND)
        changes.setdefault(renewed.series, {})[renewed.year] = change
    return changes


def _exhibit(calc: Calculation, series: str) -> Exhibit:
    name = f"renewals.{series}"
    return calc.exhibits.get(name) or calc.exhibit(
        name,
        f"{calc.name(series)}, growth of amounts of insurance at renewal",
        Step.TREND,
        _COLUMNS,
        coverage=calc.coverage(series),
        note="Each renewed policy's change in its amount of insurance, weighted by its loss costs before the renewal. "
        "In a year without loss costs the policies count equally.",
        row_heading="Year",
    )
