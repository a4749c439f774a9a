"""The change on the medical payments pages, where the state's own car years by limit are not known."""

from collections.abc import Collection, Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, CENTS, CHANGE
from exhibits.figures.formula import ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow
from exhibits.types.commercial_auto.medpay.medpay import MedpaySegment

_AVERAGES = ("current", "indicated", "revised")
_MOST_APART = 0.03


def estimate_changes(calc: Calculation, segments: Sequence[MedpaySegment], lines: Collection[str]) -> dict[str, Line]:
    """The rows of ``medpay-estimate``, for those of these summary lines that have medical payments pages."""
    paged = [each for each in segments if f"loss-costs.{each.key}" in calc.exhibits]
    wanted = [each for each in paged if each.row.text("summary_line") in lines]
    if not wanted:
        return {}
    vehicles = _start_vehicles(calc)
    by_line: dict[str, list[Line]] = {}
    for segment in wanted:
        row = _rate_vehicles(calc, vehicles, segment, _next_higher(segment, segments))
        by_line.setdefault(segment.row.text("summary_line"), []).append(row)

    exhibit = calc.exhibit(
        "medpay-estimate",
        "Medical payments, estimated change on the pages",
        Step.LOSS_COSTS,
        [
            Column("indicated_change", "Indicated change", CHANGE, "Σ vehicles × indicated / Σ vehicles × current − 1"),
            Column("filed_change", "Filed change", CHANGE, "Σ vehicles × revised / Σ vehicles × current − 1"),
        ],
        note="These changes rest on the multistate mix of limits, since the state's own car years are not supplied.",
        row_heading="Summary line",
    )
    estimates = {}
    for key, rows in by_line.items():
        weights = [row["vehicles"] for row in rows]
        current, indicated, revised = (fn.sumproduct(weights, [row[name] for row in rows]) for name in _AVERAGES)
        line = estimates[key] = exhibit.row(key, calc.name(key))
        line.put("indicated_change", fn.rounded(indicated / current - 1, 3))
        line.put("filed_change", fn.rounded(revised / current - 1, 3))
    return estimates


def _start_vehicles(calc: Calculation) -> Exhibit:
    return calc.exhibit(
        "medpay-vehicles",
        "Medical payments, estimated vehicles by limit",
        Step.LOSS_COSTS,
        [
            Column("exposures", "Multistate car years", AMOUNT),
            Column("vehicles", "Vehicles at this limit", AMOUNT, "{exposures} − those of the next limit, at least 0"),
            *(Column(name, f"Average {name}", CENTS) for name in _AVERAGES),
        ],
        note="The multistate experience counts a vehicle at its own limit and at every lower one. The averages are of "
        "each page's loss costs, weighted by the territories' liability car years.",
        row_heading="Segment",
    )


def _next_higher(segment: MedpaySegment, segments: Sequence[MedpaySegment]) -> MedpaySegment | None:
    base = segment.row.text("base")
    higher = [each for each in segments if each.row.text("base") == base and each.limit > segment.limit]
    return min(higher, key=lambda each: each.limit, default=None)


def _rate_vehicles(calc: Calculation, exhibit: Exhibit, segment: MedpaySegment, higher: MedpaySegment | None) -> Line:
    line = exhibit.row(segment.key, calc.name(segment.key))
    counted = _multistate_exposures(calc, segment)
    line.show("exposures", counted)
    counted_higher: Expr = ZERO if higher is None else _multistate_exposures(calc, higher)
    line.put("vehicles", fn.greater(counted - counted_higher, 0))
    page = calc.exhibits[f"loss-costs.{segment.key}"]
    territories = calc.exhibits[f"relativities.{_reviewed_base(calc, segment)}.territory"]
    for name in _AVERAGES:
        line.put(name, fn.mean(page.column(name), territories.column("exposures")))
    return line


def _multistate_exposures(calc: Calculation, segment: MedpaySegment) -> Figure:
    return calc.exhibits[f"indication.{segment.key}"][TOTAL]["exposures"]


def _reviewed_base(calc: Calculation, segment: MedpaySegment) -> str:
    """The segment in ``territories`` that the base is, or is derived from."""
    derived_from = {row.text("segment"): row.text("base") for row in calc.rows("derived_loss_costs")}
    base = segment.row.text("base")
    while base in derived_from:
        base = derived_from[base]
    return base


def compare_with_entered(calc: Calculation, row: DataRow, estimate: Line) -> None:
    """Draw one check if a change that is entered on a summary line is far from its estimate."""
    for column, estimated in (("selected_change", "filed_change"), ("indicated_change", "indicated_change")):
        if _warn_if_far(calc, row, column, estimate[estimated]):
            return


def _warn_if_far(calc: Calculation, row: DataRow, column: str, estimate: Figure) -> bool:
    entered = row[column]

    def message() -> str:
        return (
            f"The {column.replace('_', ' ')} of '{calc.name(row.text('segment'))}' is entered as "
            f"{CHANGE.text(entered.value)}, but its pages are estimated to give {estimate.text}."
        )

    return calc.warn_if(
        fn.rounded(fn.absolute(entered - estimate), 9) > _MOST_APART,
        message,
        "Update the entered change, supply the table 'medpay_exposures', or set 'follow_pages' to use the estimate.",
        code="entered-far-from-estimate",
        quoting=[entered, estimate],
        **row.where(column),
    )
