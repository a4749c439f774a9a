"""Each loss type's share of the property premium, for its excess history."""

import datetime as dt

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.loads.excess import EXCESS_MONTHS, EXCESS_YEARS
from exhibits.methods.support.dates import period_row

_COLUMNS = (
    Column("property_premium", "Property premium", AMOUNT),
    Column("property_losses", "Property losses", AMOUNT),
    Column("losses", "Losses of this type", AMOUNT),
    Column("premium", "Premium of this type", AMOUNT, "{property_premium} × {share}"),
    Column("share", "Share of the losses", decimals(4), "Total {losses} / total {property_losses}"),
)


def share_out_premium(calc: Calculation) -> dict[str, dict[dt.date, Figure]]:
    """With a property history, each loss type's premium by year, in an exhibit ``excess-premium.<loss_type>``."""
    history = {row.date(): row for row in calc.rows("property_history")}
    if not history:
        return {}
    monthly = grouped(calc.rows(EXCESS_MONTHS.name), "loss_type")
    premiums = {}
    for loss_type, rows in grouped(calc.rows(EXCESS_YEARS.name), "loss_type").items():
        if loss_type not in monthly:
            with calc.apart(loss_type):
                premiums[loss_type] = _share_of(calc, loss_type, sorted(rows, key=DataRow.date), history)
    return premiums


def _share_of(
    calc: Calculation, loss_type: str, rows: list[DataRow], history: dict[dt.date, DataRow]
) -> dict[dt.date, Figure]:
    exhibit = calc.exhibit(
        f"excess-premium.{loss_type}",
        f"{calc.name(loss_type)}, share of the property premium",
        Step.ADJUSTMENTS,
        _COLUMNS,
        coverage=calc.coverage(loss_type),
        note="Premium is not recorded by type of loss. Each type takes the share that it has of all property losses "
        "over the years of its history.",
        row_heading="Year ending",
    )
    for row in rows:
        if row.date() not in history:
            message = f"The table 'property_history' has no year ending {row.date()}."
            raise row.error("period_end", message, "Add that year to it, or remove this row.")
        line, year = period_row(exhibit, row.date()), history[row.date()]
        line.show("property_premium", year.need("premium", "to share out"))
        line.show("property_losses", year.need("losses", "to share out the premium"))
        line.show("losses", row.need("losses", "to share out the premium"))
    total = exhibit.summary_row()
    whole = total.put("property_losses", fn.total(exhibit.column("property_losses")))
    own = total.put("losses", fn.total(exhibit.column("losses")))
    share = total.put("share", own / whole)
    calc.require(
        fn.all_of(share > 0, whole > 0),
        f"Over the history of '{loss_type}', its losses or all property losses add up to nothing.",
        "Correct the losses in the tables 'excess_years' and 'property_history'.",
        figure=share.address,
    )
    calc.warn_if(
        share > 1,
        f"The losses of '{loss_type}' add up to {own.text}, which is more than all property losses, {whole.text}.",
        "Check that the property history has every type of loss, unadjusted and in the same unit.",
        code="part-exceeds-whole",
        quoting=[own, whole],
        figure=share.address,
    )
    premiums = {}
    for row, line in zip(rows, exhibit.details(), strict=True):
        premiums[row.date()] = line.put("premium", fn.rounded(line["property_premium"] * share, 0))
    return premiums
