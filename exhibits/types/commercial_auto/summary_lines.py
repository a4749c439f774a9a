"""Where each line of the summary takes its changes from."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Line
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import Expr
from exhibits.figures.pages import PageCell, page_cells
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow
from exhibits.methods.indication.summary import SummaryLine
from exhibits.methods.support.agreement import replacing
from exhibits.types.commercial_auto.assumptions import NON_OWNERSHIP
from exhibits.types.commercial_auto.medpay.estimate import compare_with_entered, estimate_changes
from exhibits.types.commercial_auto.medpay.medpay import MedpaySegment
from exhibits.types.commercial_auto.territories import extension
from exhibits.types.commercial_auto.um import extension as um_extension
from exhibits.types.commercial_auto.um.weights import UmLine

Rated = list[tuple[Expr, Line]]
"""Exposures, each with the cell of loss costs that it is rated by."""

_ESTIMATED = "This line's changes are estimated, from the multistate mix of limits."
_MEDPAY_REMEDY = "Supply the table 'medpay_exposures', or set 'follow_pages' so that estimated weights re-rate it."
_NON_OWNERSHIP_REMEDY = "Supply every class's policies in 'non_ownership_classes', or withdraw the selection."
_UM_REMEDY = "Supply the table 'um_exposures', or make the selection on the segment's selected change instead."


def summary_lines(
    calc: Calculation,
    wholes: Mapping[str, str],
    medpay: Sequence[MedpaySegment],
    um_lines: Mapping[str, UmLine],
    at_total_limits: Mapping[str, Expr],
) -> list[SummaryLine]:
    """``wholes`` has, for each reviewed segment and part, the segment whose indication it follows.

    ``at_total_limits`` has the weights that exposure records give.
    """
    exposures = _medpay_exposures(calc, medpay)
    listed = {row.text("segment") for row in calc.rows("summary_lines")}
    estimates = estimate_changes(calc, medpay, listed - exposures.keys())
    lines = []
    for row in calc.rows("summary_lines"):
        key = row.text("segment")
        groups = row.text("groups").split()
        weight = row["loss_costs"]
        if key in at_total_limits:
            weight = replacing(calc, weight, at_total_limits[key], extension.SOURCE)
        line = SummaryLine(key, weight, row["indicated_change"], row["selected_change"], None, groups, True)
        if limits := [segment.key for segment in medpay if segment.row.text("summary_line") == key]:
            line = _re_rated(calc, replace(line, to_follow=_MEDPAY_REMEDY), limits, exposures.get(key, []))
            if key in estimates:
                line = _with_estimate(calc, line, row, estimates[key])
        elif key == NON_OWNERSHIP and key in wholes:
            line = _re_rated(calc, replace(line, to_follow=_NON_OWNERSHIP_REMEDY), [key], _policies(calc))
        elif key in wholes:
            line = _own(calc, line, wholes[key])
            if key in um_lines and not line.cells:
                line = _on_um_pages(calc, line, row, um_lines[key])
        else:
            line = replace(line, cells=_cells_of(calc, [key]))
        lines.append(line)
    _warn_of_omissions(calc, wholes, listed)
    return lines


def _own(calc: Calculation, line: SummaryLine, whole: str) -> SummaryLine:
    indication = calc.exhibits[f"indication.{whole}"]
    weight = line.weight
    own_years = indication if whole == line.segment else calc.exhibits.get(f"cape-cod.{line.segment}")
    if weight.blank and own_years is not None:
        weight = own_years.column("loss_costs")[-1]
    page = calc.exhibits.get(f"loss-costs.{whole}")
    filed = page[TOTAL].get("filed_change") if page is not None and TOTAL in page.rows else None
    indicated, selected = indication[TOTAL]["indicated_change"], indication[TOTAL]["selected_change"]
    return SummaryLine(line.segment, weight, indicated, selected, filed, line.groups, cells=_cells_of(calc, [whole]))


def _on_um_pages(calc: Calculation, line: SummaryLine, row: DataRow, pages: UmLine) -> SummaryLine:
    line = replace(line, cells=pages.cells, to_follow=_UM_REMEDY)
    if pages.weight is None or pages.filed is None:
        return line
    weight = replacing(calc, row["loss_costs"], pages.weight, um_extension.SOURCE)
    # With no loss costs there is no change to measure, and the line does not count in any mean.
    if calc.is_blank(pages.filed, "whether the line has any loss costs"):
        return replace(line, weight=weight)
    return replace(line, weight=weight, filed=pages.filed)


def _with_estimate(calc: Calculation, line: SummaryLine, row: DataRow, estimate: Line) -> SummaryLine:
    """An entered medical payments line: re-rated by its estimate if the review says so, and else checked against it."""
    if not calc.assumptions.value("follow_pages"):
        if not all(driver.frozen for driver in line.drivers or ()):
            compare_with_entered(calc, row, estimate)
        return line
    if calc.is_blank(estimate["filed_change"], "whether the line has any estimated vehicles"):
        return line
    source = "the estimate from its pages"
    indicated = replacing(calc, row["indicated_change"], estimate["indicated_change"], source, format=CHANGE)
    selected = replacing(calc, row["selected_change"], estimate["filed_change"], source, format=CHANGE)
    return replace(line, indicated=indicated, selected=selected, entered=False, rerated=True, note=_ESTIMATED)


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
        weight = current if line.weight.blank and calc.assumptions.value("follow_pages") else line.weight
        return SummaryLine(
            line.segment, weight, *changes, None, line.groups, cells=cells, drivers=drivers, rerated=True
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
