"""The Rule 97 pages: uninsured and underinsured motorists loss costs by limit."""

from dataclasses import dataclass
from typing import NamedTuple

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.formats import CENTS
from exhibits.figures.formula import ZERO, Expr
from exhibits.figures.pages import PageCell
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.rates import loss_costs
from exhibits.types.commercial_auto.segments import pass_over
from exhibits.types.commercial_auto.um.parts import basic_loss_cost, split


class Share(NamedTuple):
    """One part of a loss cost: what it is in force, and how far it moves."""

    current: Expr
    move: Expr


@dataclass(frozen=True)
class Cell:
    row: DataRow
    line: Line
    um: Share
    uim: Share

    def by_segment(self) -> list[tuple[str, Share]]:
        """Its parts, each with the segment that it follows."""
        shares = [(self.row.text("segment"), self.um), (self.row.text("uim_segment"), self.uim)]
        return [(key, share) for key, share in shares if key]

    def as_page_cell(self, share: Share) -> PageCell:
        line, part = self.line, (share.current, share.current + share.move)
        return PageCell(line["current"], line["revised"], part=part, steps=(line["um"], line["uim"]))


_FORMS = {
    "single-bi": "single limit, bodily injury",
    "single-bi-pd": "single limit, with property damage",
    "split-bi": "split limits, bodily injury",
    "split-pd": "property damage",
}


def rule_97_pages(calc: Calculation, changes: dict[str, Expr]) -> list[Cell]:
    """``changes`` has the selected change of each reviewed segment, and of each part that of its whole."""
    cells = []
    for segment, rows in grouped(calc.rows("um_loss_costs"), "segment").items():
        with calc.apart(segment):
            if segment not in changes:
                pass_over(calc, rows[0], "is not reviewed")
                continue
            basic = basic_loss_cost(calc, segment, rows)
            for form, limits in grouped(rows, "form").items():
                cells += _page(calc, segment, form, limits, changes, basic)
    return cells


def _page(
    calc: Calculation, segment: str, form: str, rows: list[DataRow], changes: dict[str, Expr], basic: Expr
) -> list[Cell]:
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
    cells = []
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
        uninsured, underinsured = split(basic, row, loss_costs.put_current(calc, cell, row["current"]))
        um = cell.put("um", fn.rounded(uninsured * (1 + changes[segment]), 2))
        uim = cell.put("uim", fn.rounded(underinsured * (1 + changes.get(row.text("uim_segment"), ZERO)), 2))
        cell.show("fixed", row.need("fixed", "in every row"))
        loss_costs.indicate_amount(calc, cell, um + uim + row["fixed"], 2)
        loss_costs.revise(calc, cell, 2)
        cells.append(Cell(row, cell, *_shares(cell, uninsured, underinsured)))
    return cells


def _shares(cell: Line, uninsured: Expr, underinsured: Expr) -> tuple[Share, Share]:
    """A selection that takes a cell off its formula is shared by the two parts in proportion, or else goes to UM."""
    by_formula = fn.equal(cell["revised"], fn.rounded(cell["um"] + cell["uim"] + cell["fixed"], 2))
    move = cell["revised"] - cell["current"]
    um_share = fn.or_else(uninsured / (uninsured + underinsured), 1)
    um_move = fn.when(by_formula, cell["um"] - uninsured, move * um_share)
    uim_move = fn.when(by_formula, cell["uim"] - underinsured, move * (1 - um_share))
    return Share(uninsured, um_move), Share(underinsured, uim_move)


def _limit_label(limit: str) -> str:
    """
    >>> _limit_label("25000-50000")
    '25,000 / 50,000'
    """
    return " / ".join(f"{int(part):,}" if part.isdecimal() else part for part in limit.split("-"))
