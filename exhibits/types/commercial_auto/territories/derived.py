"""Pages that follow from the reviewed ones: derived classes, hired autos, and loss costs that stay as they are."""

from dataclasses import dataclass

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, CENTS, GENERAL
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.rates import loss_costs
from exhibits.types.commercial_auto.assumptions import HIRED_AUTOS
from exhibits.types.commercial_auto.segments import pass_over
from exhibits.types.commercial_auto.territories.in_force import loss_costs_in_force


@dataclass(frozen=True)
class Page:
    """A segment's loss costs by territory, and the N.C. that freezes them, if one does."""

    exhibit: Exhibit
    frozen_by: Figure | None


def derive_pages(calc: Calculation, reviewed: dict[str, Page]) -> dict[str, Page]:
    """The reviewed pages and those derived from them, each after its base."""
    pages = dict(reviewed)
    waiting = list(calc.rows("derived_loss_costs"))
    while ready := [row for row in waiting if row.text("base") in pages]:
        for row in ready:
            pages[row.text("segment")] = _derive(calc, row, pages[row.text("base")])
            waiting.remove(row)
    known = {row.text("segment") for table in ("segments", "derived_loss_costs") for row in calc.rows(table)}
    for row in waiting:
        with calc.apart(row.text("segment")):
            if row.text("base") not in known:
                raise row.error("base", f"'{row.text('base')}' is not a segment.", name_remedy(row.text("base"), known))
            pass_over(calc, row, "has no loss costs by territory", "base")
    return pages


def _derive(calc: Calculation, row: DataRow, base: Page) -> Page:
    segment = row.text("segment")
    supplied = loss_costs_in_force(calc, segment, base.exhibit)
    computed = "" if supplied else " The current ones are computed, as the current base times the relativity in force."
    page = loss_costs.start_page(
        calc,
        f"loss-costs.{segment}",
        f"{calc.name(segment)}, loss costs",
        [
            Column("base", "Revised base", AMOUNT),
            *loss_costs.cell_columns(AMOUNT, "{base} × {relativity} / {current} − 1"),
            Column("relativity", "Relativity to the base"),
        ],
        coverage=calc.coverage(segment),
        note=f"A multiple of the loss costs of {calc.name(row.text('base'))}.{computed}",
        row_heading="Territory",
    )
    cells = [page.row(source.key) for source in base.exhibit.details()]
    relativity = page.summary_row().put("relativity", row["relativity"])
    in_force = row["current_relativity"] if row.has("current_relativity") else row["relativity"]
    for cell in cells:
        source = base.exhibit[cell.key]
        cell.show("base", source["revised"])
        current = supplied[cell.key] if supplied else fn.rounded(source["current"] * in_force, 0)
        loss_costs.put_current(calc, cell, current)
        loss_costs.indicate_amount(calc, cell, source["revised"] * relativity, 0)
        loss_costs.revise(calc, cell, 0, frozen_by=base.frozen_by)
    if supplied:
        calc.supporting.append(in_force)
    else:
        _compare_with_prior(calc, row, in_force)
    return Page(page, base.frozen_by)


def _compare_with_prior(calc: Calculation, row: DataRow, in_force: Expr) -> None:
    """A relativity that is changed without the old one beside it would hide its own change."""
    segment = row.text("segment")
    prior = calc.assumptions.optional_number("prior_relativity", segment)
    if prior is None:
        return

    def message() -> str:
        return (
            f"The loss costs in force of '{calc.name(segment)}' are computed from a relativity of "
            f"{GENERAL.text(in_force.value)}, but the prior review filed {prior.text}."
        )

    calc.warn_if(
        fn.unequal(in_force, prior),
        message,
        "Supply its loss costs in the table 'current_loss_costs', or give the old relativity as 'current_relativity'.",
        code="relativity-changed",
        quoting=[in_force, prior],
        **row.where("relativity"),
    )


def hired_autos(calc: Calculation, reviewed: dict[str, Page]) -> None:
    assumptions = calc.assumptions
    if not any(assumptions.is_set(name, HIRED_AUTOS) for name in ("base", "rate", "current")):
        return
    base = assumptions.value("base", HIRED_AUTOS)
    if base not in {row.text("segment") for row in calc.rows("segments")}:
        message = f"The base of hired autos, '{base}', is not a segment."
        raise InputError(message, name_remedy(base, reviewed), table="assumptions", column="base")
    if base not in reviewed:
        message = f"The base of hired autos, '{base}', has no loss costs by territory, so hired autos have no page."
        calc.warn(
            message, "Add its territories and experience.", code="not-reviewed", table="assumptions", column="base"
        )
        return
    page = loss_costs.start_page(
        calc,
        f"loss-costs.{HIRED_AUTOS}",
        f"{calc.name(HIRED_AUTOS)}, loss cost",
        loss_costs.cell_columns(CENTS, "Rate × average base loss cost × (1 + its change) / {current} − 1"),
        coverage=calc.name(HIRED_AUTOS),
        note=f"A fixed share of the average loss cost of {calc.name(base)}, after its selected change.",
        row_heading="Territory",
    )
    cell = page.row("all", "All")
    average = calc.exhibits[f"relativities.{base}.territory"].summary_row()["average_loss_cost"]
    change = calc.exhibits[f"indication.{base}"].summary_row()["selected_change"]
    loss_costs.put_current(calc, cell, assumptions.number("current", HIRED_AUTOS))
    loss_costs.indicate_amount(calc, cell, assumptions.number("rate", HIRED_AUTOS) * average * (1 + change), 2)
    loss_costs.revise(calc, cell, 2, frozen_by=reviewed[base].frozen_by)


def unreviewed_pages(calc: Calculation) -> None:
    for segment, rows in grouped(calc.rows("unreviewed_loss_costs"), "segment").items():
        with calc.apart(segment):
            page = loss_costs.start_page(
                calc,
                f"loss-costs.{segment}",
                f"{calc.name(segment)}, loss costs",
                loss_costs.cell_columns(CENTS if any((row["current"].value or 0) % 1 for row in rows) else AMOUNT),
                coverage=calc.name(segment),
                note="These loss costs were not reviewed, and are reprinted as they are.",
                row_heading="Territory",
            )
            for row in rows:
                cell = page.row(row.text("territory"), calc.name(row.text("territory")))
                loss_costs.put_current(calc, cell, row["current"])
                loss_costs.indicate(calc, cell, ZERO, 2)
                loss_costs.revise(calc, cell, 2, frozen_by=ZERO)
