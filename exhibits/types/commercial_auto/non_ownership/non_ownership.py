"""Non-ownership liability: loss costs by number of employees, and how frequency grows with it."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

from exhibits.figures.exhibit import Chart, Column, Series, Step
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, CHANGE, decimals
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow
from exhibits.methods.indication.indication import change_to_spread
from exhibits.methods.rates import loss_costs
from exhibits.types.commercial_auto.assumptions import NON_OWNERSHIP

FREQUENCY_MODEL, SEVERITY_MODEL = f"{NON_OWNERSHIP}-frequency", f"{NON_OWNERSHIP}-severity"


@dataclass(frozen=True)
class EmployeeClass:
    key: str
    row: DataRow
    fewest: float
    most: float | None

    @property
    def label(self) -> str:
        span = f"{self.fewest:,.0f} or more" if self.most is None else f"{self.fewest:,.0f} to {self.most:,.0f}"
        return f"{self.key}: {span} employees"


@dataclass(frozen=True)
class Modeled:
    """What the models give a class, in place of the supplied figures."""

    intermediate: Expr
    policies: Expr


def employee_classes(calc: Calculation) -> list[EmployeeClass]:
    """From the fewest employees to the most."""
    what = "the employees in each class"
    classes = [
        EmployeeClass(
            row.text("class"), row, calc.pin(row["min_employees"], what) or 0, calc.pin(row["max_employees"], what)
        )
        for row in calc.rows("non_ownership_classes")
    ]
    classes.sort(key=lambda each: each.fewest)
    for smaller, larger in pairwise(classes):
        if smaller.most is None or smaller.most >= larger.fewest:
            message = f"The classes '{smaller.key}' and '{larger.key}' overlap."
            raise smaller.row.error("max_employees", message, f"End this class below {larger.fewest:,.0f}.")
    return classes


def non_ownership_page(calc: Calculation, classes: list[EmployeeClass], modeled: Mapping[str, Modeled]) -> None:
    current, *later = loss_costs.cell_columns(AMOUNT, "{intermediate} × (1 + multistate change) / {current} − 1")
    page = loss_costs.start_page(
        calc,
        f"loss-costs.{NON_OWNERSHIP}",
        f"{calc.name(NON_OWNERSHIP)}, loss costs",
        [
            Column("policies", "Policies", AMOUNT),
            current,
            Column("current_relativity", "Current relativity", decimals(2), "{current} / the first class's"),
            Column("intermediate", "Intermediate", CENTS),
            Column("relativity", "Relativity", decimals(2), "{intermediate} / the first class's"),
            Column("intermediate_change", "Intermediate change", CHANGE, "{intermediate} / {current} − 1"),
            *later,
        ],
        coverage=calc.coverage(NON_OWNERSHIP),
        note="The models' intermediate loss costs equal the current ones countrywide. The multistate change "
        "is measured from that level, so it is not this state's change.",
        row_heading="Class",
    )
    multistate = calc.exhibits[f"indication.{NON_OWNERSHIP}"].summary_row()
    for each in classes:
        cell, model = page.row(each.key, each.label), modeled.get(each.key)
        cell.put("policies", model.policies if model else each.row["policies"])
        in_force = loss_costs.put_current(calc, cell, each.row["current"])
        amount = model.intermediate if model else each.row.need("intermediate", "without model records")
        intermediate, first = cell.put("intermediate", amount), page[classes[0].key]
        cell.put("current_relativity", in_force / first["current"])
        cell.put("relativity", intermediate / first["intermediate"])
        cell.put("intermediate_change", intermediate / in_force - 1)
        loss_costs.indicate_amount(calc, cell, intermediate * (1 + change_to_spread(multistate)), 0)
        loss_costs.revise(calc, cell, 0, frozen_by=loss_costs.if_no_change(multistate["selected_change"]))


def relative_frequency(calc: Calculation) -> None:
    model = calc.exhibits.get(f"model.{FREQUENCY_MODEL}")
    if model is None:
        return
    if lacking := [term for term in ("log-employees", "zero-employees", "one-employee") if term not in model.rows]:
        message = f"The model '{FREQUENCY_MODEL}' has no term '{lacking[0]}'."
        raise InputError(message, "Add it.", table="model_coefficients", column="term")
    exhibit = calc.exhibit(
        f"relative-frequency.{NON_OWNERSHIP}",
        f"{calc.name(NON_OWNERSHIP)}, relative frequency",
        Step.MODELS,
        [Column("relativity", "Frequency relative to two employees", decimals(2), "Flag × (employees / 2) ^ exponent")],
        coverage=calc.coverage(NON_OWNERSHIP),
        note="What the frequency model gives insureds of various sizes. This exhibit feeds nothing.",
        row_heading="Employees",
    )
    exhibit.charts.append(Chart("Frequency by number of employees", (Series("relativity", "bars"),)))
    exponent, flags = model["log-employees"]["all_years"], {0: "zero-employees", 1: "one-employee"}
    for employees in sorted(set(calc.assumptions.value("employee_counts", NON_OWNERSHIP))):
        relativity = (max(employees, 1) / 2) ** exponent
        if employees in flags:
            relativity = model[flags[employees]]["all_years"] * relativity
        exhibit.row(str(employees), f"{employees:,}").put("relativity", relativity)
