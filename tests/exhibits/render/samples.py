"""A review small enough to work by hand, made of figures alone, and the details of its filing."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.comparison import ComparedFactor, Comparison, Waterfall, WaterfallStep
from exhibits.figures.exhibit import Chart, Column, Series, Step
from exhibits.figures.figure import kept
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.ledger import Ledger
from exhibits.figures.result import Heading, Result
from exhibits.figures.selection import Selection
from exhibits.render.filing_details import Actuary, FilingDetails, PriorRevision, Signature

SELECTIONS = (
    Selection("indication/2022/ratio", "exclude", reason="A hailstorm."),
    Selection("indication/total/selected_change", "value", value=0.1, reason="Tempered for stability."),
    Selection("costs.trucks/*/change", "cap", max=0.15, reason="No swing above 15%."),
)
WATERFALL = Waterfall(0.05, 0.2, (WaterfallStep("New data", 0.18), WaterfallStep("Trend", -0.03)))
APPROVED = FilingDetails(
    organisation="Example Mutual",
    approval=Signature("approver", dt.date(2025, 3, 4)),
    filing_number="EM-2025-2",
    amends="EM-2025-1",
    effective_date=dt.date(2025, 7, 1),
    renewal_effective_date=dt.date(2025, 9, 1),
    rule_of_application="For policies written on or after {{effective_date}}.",
    actuary=Actuary("The Actuary", "FCAS, MAAA", "I find {{overall_change}} reasonable."),
    prior_revisions=(PriorRevision(dt.date(2024, 7, 1), "EM-2024-1", 0.061, 0.045, "Approved as amended"),),
    selected_by={1: Signature("analyst", dt.date(2025, 2, 27))},
    comparison=Comparison(
        "Last year", (ComparedFactor("Severity trend", 0.04, 0.035, CHANGE, "Trend"),), WATERFALL, "Same segments."
    ),
    date=dt.date(2025, 3, 5),
)


def sample(selections=SELECTIONS, *, title="Ohio fleet review", trucks="Trucks"):
    """Trucks indicate +20% without 2022, and +10% is selected. North goes from 200 to 230 under its cap."""
    ledger = Ledger(selections)
    indicated, selected = _indication(ledger, trucks)
    filed = _costs(ledger, "trucks", trucks, {"North": (200, selected * 2), "South": (100, 0)})
    _costs(ledger, "cars", "Cars", {"North": (80, -0.05), "South": (60, 0)})
    columns = [
        Column(f"{name}_change", f"{name.title()} change", CHANGE) for name in ("indicated", "selected", "filed")
    ]
    summary = ledger.exhibit("summary", "Summary of changes", Step.SUMMARY, columns, row_heading="Segment")
    for line in (summary.row("trucks", trucks), summary.summary_row()):
        for column, change in zip(columns, (indicated, selected, filed), strict=True):
            line.put(column.key, change)
    summary.row("trailers", "Trailers").put("selected_change", 0.02, entered=True, note="No weight in the total.")
    heading = Heading("sample", "Fleet", title, "OH", "EM-0", "Simulated data.", "2025-06-01")
    return Result(heading, ledger.exhibits, selections=tuple(selections))


def _indication(ledger, trucks):
    columns = [
        Column("premium", "Premium", AMOUNT),
        Column("losses", "Losses", AMOUNT),
        Column("ratio", "Ratio", formula="{losses} / {premium}", excludable=True),
        Column("logarithm", "Logarithm", helper=True),
        Column("indicated_change", "Indicated change", CHANGE, "{ratio} − 1"),
        Column("selected_change", "Selected change", CHANGE, freezable=True),
    ]
    exhibit = ledger.exhibit(
        "indication", f"{trucks}, indication", Step.INDICATION, columns, note="Three years.", row_heading="Year"
    )
    for year, losses in (("2021", 1100), ("2022", 3000), ("2023", 1300)):
        line = exhibit.row(year)
        line.put("logarithm", fn.ln(line.put("ratio", line.put("losses", losses) / line.put("premium", 1000))))
    total = exhibit.summary_row()
    indicated = total.put("indicated_change", total.put("ratio", fn.average(kept(exhibit.column("ratio")))) - 1)
    exhibit.charts.append(Chart("Ratios by year", (Series("ratio", "points", f"{trucks} ratio"),)))
    return indicated, total.put("selected_change", indicated)


def _costs(ledger, key, name, cells):
    columns = [Column("current", "Current", AMOUNT), Column("change", "Change", CHANGE), Column("new", "New", AMOUNT)]
    exhibit = ledger.exhibit(f"costs.{key}", f"{name}, loss costs", Step.LOSS_COSTS, columns, row_heading="Territory")
    exhibit.manual = {"new": "current"}
    for territory, (current, change) in cells.items():
        line = exhibit.row(territory.lower(), territory)
        line.put("new", line.put("current", current) * (1 + line.put("change", change)))
    return fn.average(exhibit.column("change"))


def of_grid(rows, columns, *, label="Row", heading="Amount", size=1_000_000):
    """One exhibit, whose figures are all different: ``size``, plus a thousand for each row and one for each column."""
    ledger = Ledger()
    heads = [Column(str(n), f"{heading} {n}", AMOUNT) for n in range(columns)]
    exhibit = ledger.exhibit("grid", "Big grid", Step.FACTORS, heads, row_heading="Name of row")
    for row in range(rows):
        for column in range(columns):
            exhibit.row(str(row), f"{label} {row}").put(str(column), size + 1000 * row + column)
    return Result(Heading("sample", "Fleet", "Grid"), ledger.exhibits)
