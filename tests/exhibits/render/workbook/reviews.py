"""A review small enough to follow by hand, with one of everything that a workbook cannot recalculate."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Chart, Column, Series, Step
from exhibits.figures.figure import kept
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.figures.formula import Solved
from exhibits.figures.ledger import Ledger
from exhibits.figures.result import Heading, Result
from exhibits.figures.selection import Selection


def fleet(text="Trucks", reason="Judged."):
    """Ratios of 1.1, 3 and 1.3 average 1.2 without the second. With trend that is +26%, which is capped at +25%."""
    ledger = Ledger(
        [
            Selection("indication/2022/ratio", "exclude", reason=reason),
            Selection("indication/total/change", "cap", max=0.25, reason="No more than 25%."),
            Selection("costs/south/change", "no-change", reason="Too few risks."),
        ]
    )
    assumptions = ledger.exhibit("assumptions", "Assumptions", Step.DATA, [Column("trend", "Trend", CHANGE)])
    assumptions.add_columns([Column("effective_date", "Effective date")])
    trend = assumptions.row("all", "All").put("trend", 0.05)
    assumptions["all"].show("effective_date", "2025-07-01")
    change = _indication(ledger, _experience(ledger, text), trend, text)
    _costs(ledger, change, text)
    return Result(Heading("fleet", "Fleet", text, source=text), ledger.exhibits, (), ledger.selections, ledger.checks)


def _experience(ledger, text):
    columns = [Column(key, key.title(), AMOUNT) for key in ("premium", "losses", "claims", "remark")]
    data = ledger.exhibit("data.experience", "Experience", Step.DATA, columns, row_heading="Year")
    for year, losses, claims in (("2021", 1100, 40), ("2022", 3000, None), ("2023", 1300, 60)):
        data.row(year).put("premium", 1000)
        data[year].put("losses", losses)
        data[year].show("remark", text)
        if claims:
            data[year].put("claims", claims)
    return data


def _indication(ledger, data, trend, text):
    columns = [
        Column("losses", "Losses", AMOUNT),
        Column("logarithm", "Logarithm", helper=True),
        Column("ratio", "Loss ratio", formula="{losses} / premium", excludable=True),
        Column("change", "Change", CHANGE),
    ]
    exhibit = ledger.exhibit("indication", f"{text}, indication", Step.INDICATION, columns, coverage=text, note=text)
    exhibit.charts.append(Chart(text, (Series("ratio", "bars", text),), text))
    for source in data.details():
        line = exhibit.row(source.key)
        line.show("losses", source["losses"])
        line.put("logarithm", fn.ln(line.put("ratio", source["losses"] / source["premium"])))
    ledger.decide(trend < 0.2, "whether the trend is plausible")
    return exhibit.summary_row().put("change", fn.average(kept(exhibit.column("ratio"))) * (1 + trend) - 1)


def _costs(ledger, change, text):
    columns = [
        Column("factor", "Factor"),
        Column("current", "Current", AMOUNT),
        Column("change", "Change", CHANGE, freezable=True),
        Column("revised", "Revised", AMOUNT),
    ]
    exhibit = ledger.exhibit("costs", "Loss costs", Step.LOSS_COSTS, columns, coverage=text, row_heading="Territory")
    exhibit.manual = {"revised": "current"}
    claims = tuple(ledger.exhibits["data.experience"].column("claims"))
    for key, label, current, factor in (("north", text, 1200, 1.1), ("south", "South", 80, 0.9)):
        line = exhibit.row(key, label)
        solved = line.put("factor", fn.rounded(Solved(factor, "a fit to the claims", claims), 3))
        selected = line.put("change", (1 + change) * solved - 1)
        line.put("revised", line.put("current", current) * (1 + selected))
