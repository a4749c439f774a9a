"""Where each line of the summary takes its changes from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Line
from exhibits.figures.formula import Expr
from exhibits.figures.pages import PageCell, page_cells
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow
from exhibits.methods.indication.summary import SummaryLine
from exhibits.types.commercial_auto.assumptions import NON_OWNERSHIP
from exhibits.types.commercial_auto.medpay.medpay import MedpaySegment
from exhibits.types.commercial_auto.uninsured import Cells

Rated = list[tuple[Expr, Line]]
"""Exposures, each with the cell of loss costs that it is rated by."""


def summary_lines(
    calc: Calculation, wholes: Mapping[str, str], medpay: Sequence[MedpaySegment], um_cells: Cells
) -> list[SummaryLine]:
    """``wholes`` has, for each reviewed segment and part, the segment whose indication it follows."""
    exposures = _medpay_exposures(calc, medpay)
    lines = []
    for row in calc.rows("summary_lines"):
        key = row.text("segment")
        groups = row.text("groups").split()
        line = SummaryLine(key, row["loss_costs"], row["indicated_change"], row["selected_change"], None, groups, True)
        if limits := [segment.key for segment in medpay if segment.row.text("summary_line") == key]:
            line = _re_rated(calc, line, limits, exposures.get(key, []))
        elif key == NON_OWNERSHIP and key in wholes:
            line = _re_rated(calc, line, [key], _policies(calc))
        elif key in wholes:
            line = _own(calc, line, wholes[key], um_cells.get(key, []))
        else:
            line = replace(line, cells=_cells_of(calc, [key]))
        lines.append(line)
    _warn_of_omissions(calc, wholes, {line.segment for line in lines})
    return lines


def _own(calc: Calculation, line: SummaryLine, whole: str, um_cells: list[PageCell]) -> SummaryLine:
    indication = calc.exhibits[f"indication.{whole}"]
    weight = line.weight
    own_years = indication if whole == line.segment else calc.exhibits.get(f"cape-cod.{line.segment}")
    if weight.blank and own_years is not None:
        weight = own_years.column("loss_costs")[-1]
    page = calc.exhibits.get(f"loss-costs.{whole}")
    filed = page[TOTAL].get("filed_change") if page is not None and TOTAL in page.rows else None
    indicated, selected = indication[TOTAL]["indicated_change"], indication[TOTAL]["selected_change"]
    cells = _cells_of(calc, [whole]) or um_cells
    return SummaryLine(line.segment, weight, indicated, selected, filed, line.groups, cells=cells)


def _cells_of(calc: Calculation, segments: Sequence[str]) -> list[PageCell]:
    cells = []
    for segment in segments:
        if (page := calc.exhibits.get(f"loss-costs.{segment}")) is not None:
            cells += page_cells(page)
    return cells


def _re_rated(calc: Calculation, line: SummaryLine, segments: Sequence[str], rated: Rated) -> SummaryLine:
    """The change that the pages give the state's exposures; without those, as entered, or 0 if all is frozen."""
    drivers = [calc.exhibits[f"indication.{segment}"][TOTAL]["selected_change"] for segment in segments]
    if rated:
        exposures = [exposure for exposure, _ in rated]
        current, indicated, revised = (
            fn.sumproduct(exposures, [cell[column] for _, cell in rated])
            for column in ("current", "indicated", "revised")
        )
        changes = (fn.rounded(indicated / current - 1, 3), fn.rounded(revised / current - 1, 3))
        cells = [PageCell(cell["current"], cell["revised"]) for _, cell in rated]
        return SummaryLine(
            line.segment, line.weight, *changes, None, line.groups, cells=cells, drivers=drivers, rerated=True
        )
    line = replace(line, cells=_cells_of(calc, segments), drivers=drivers)
    return replace(line, selected=drivers[0]) if all(change.frozen for change in drivers) else line


def _medpay_exposures(calc: Calculation, medpay: Sequence[MedpaySegment]) -> dict[str, Rated]:
    line_of = {segment.key: segment.row.text("summary_line") for segment in medpay}
    rated: dict[str, Rated] = {}
    for row in calc.rows("medpay_exposures"):
        rated.setdefault(line_of.get(row.text("segment"), ""), []).append((row["exposures"], _cell(calc, row, line_of)))
    return rated


def _cell(calc: Calculation, row: DataRow, segments: Mapping[str, str]) -> Line:
    segment, territory = row.text("segment"), row.text("territory")
    page = calc.exhibits.get(f"loss-costs.{segment}") if segment in segments else None
    if page is None:
        raise row.error("segment", f"'{segment}' has no medical payments loss costs.", name_remedy(segment, segments))
    if territory not in page.rows:
        raise row.error("territory", f"'{segment}' has no territory '{territory}'.", name_remedy(territory, page.rows))
    return page[territory]


def _policies(calc: Calculation) -> Rated:
    page = calc.exhibits.get(f"loss-costs.{NON_OWNERSHIP}")
    rated: Rated = [(cell["policies"], cell) for cell in page.details()] if page else []
    return rated if all(not policies.blank for policies, _ in rated) else []


def _warn_of_omissions(calc: Calculation, wholes: Mapping[str, str], listed: set[str]) -> None:
    counted = {wholes[key] for key in listed if key in wholes}
    for segment in dict.fromkeys(wholes.values()):
        if segment not in counted:
            message = f"'{calc.name(segment)}' is reviewed, but has no line, so the overall change leaves it out."
            calc.warn(
                message,
                "Add its line if it should count.",
                code="left-out-of-summary",
                table="summary_lines",
                column="segment",
            )
