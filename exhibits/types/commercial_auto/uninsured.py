"""The Rule 97 pages: uninsured and underinsured motorists loss costs by limit."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.formats import CENTS
from exhibits.figures.formula import ZERO, Expr
from exhibits.figures.pages import PageCell
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.rates import loss_costs
from exhibits.types.commercial_auto.segments import pass_over

Cells = dict[str, list[PageCell]]
"""By uninsured or underinsured segment, its part of each loss cost."""

_FORMS = {
    "single-bi": "single limit, bodily injury",
    "single-bi-pd": "single limit, with property damage",
    "split-bi": "split limits, bodily injury",
    "split-pd": "property damage",
}


def rule_97_pages(calc: Calculation, changes: dict[str, Expr]) -> Cells:
    """``changes`` has the selected change of each reviewed segment, and of each part that of its whole."""
    cells: Cells = {}
    for segment, rows in grouped(calc.rows("um_loss_costs"), "segment").items():
        with calc.apart(segment):
            if segment not in changes:
                pass_over(calc, rows[0], "is not reviewed")
                continue
            for form, limits in grouped(rows, "form").items():
                _page(calc, segment, form, limits, changes, cells)
    return cells


def _page(
    calc: Calculation, segment: str, form: str, rows: list[DataRow], changes: dict[str, Expr], cells: Cells
) -> None:
    current, *later = loss_costs.cell_columns(CENTS, "({um} + {uim} + {fixed}) / {current} − 1")
    page = loss_costs.start_page(
        calc,
        f"loss-costs.{segment}.{form}",
        f"{calc.name(segment)}, loss costs ({_FORMS.get(form, form)})",
        [
            current,
            Column("um", "Uninsured part", CENTS, "Basic loss cost × limit factor × (1 + its change)"),
            Column("uim", "Underinsured part", CENTS, "The rest of {current} × (1 + its change)"),
            Column("fixed", "Fixed part", CENTS),
            *later,
        ],
        coverage=calc.coverage(segment),
        note="Each loss cost is taken apart. Its uninsured and underinsured parts move by their own selected changes, "
        "and its property damage part stays.",
        row_heading="Limit",
    )
    basic = calc.assumptions.number("basic_loss_cost", segment)
    for row in rows:
        cell = page.row(row.text("limit"), _limit_label(row.text("limit")))
        if row.has("uim_segment") and row.text("uim_segment") not in changes:
            message = f"'{row.text('uim_segment')}' is not reviewed, so the underinsured parts do not change."
            calc.warn(
                message,
                "Add its experience if they should.",
                code="not-reviewed",
                table=row.table,
                column="uim_segment",
            )
        uninsured = fn.rounded(basic * row["um_factor"], 2)
        underinsured = fn.rounded(loss_costs.put_current(calc, cell, row["current"]) - row["fixed"] - uninsured, 2)
        um = cell.put("um", fn.rounded(uninsured * (1 + changes[segment]), 2))
        uim = cell.put("uim", fn.rounded(underinsured * (1 + changes.get(row.text("uim_segment"), ZERO)), 2))
        cell.show("fixed", row.need("fixed", "in every row"))
        loss_costs.indicate_amount(calc, cell, um + uim + row["fixed"], 2)
        loss_costs.revise(calc, cell, 2)
        for key, part, moved in ((segment, uninsured, um), (row.text("uim_segment"), underinsured, uim)):
            if key and (part > 0).value:
                cells.setdefault(key, []).append(_share(cell, part, moved, uninsured + underinsured))


def _share(cell: Line, part: Expr, moved: Expr, both_parts: Expr) -> PageCell:
    """One part of a cell. A selection that takes the cell off its formula is shared by the two parts in proportion."""
    current, revised = cell["current"], cell["revised"]
    by_formula = fn.equal(revised, fn.rounded(cell["um"] + cell["uim"] + cell["fixed"], 2))
    shared = part * (1 + (revised - current) / both_parts)
    return PageCell(current, revised, part=(part, fn.when(by_formula, moved, shared)))


def _limit_label(limit: str) -> str:
    """
    >>> _limit_label("25000-50000")
    '25,000 / 50,000'
    """
    return " / ".join(f"{int(part):,}" if part.isdecimal() else part for part in limit.split("-"))
