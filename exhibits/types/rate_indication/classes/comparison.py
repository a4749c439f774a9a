"""Each variable's experience, with its current, one-way, indicated, selected and new factors side by side."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Chart, Column, Exhibit, Series, Step
from exhibits.figures.formats import AMOUNT, CENTS, PERCENT, decimals
from exhibits.figures.formula import BLANK, ZERO
from exhibits.types.rate_indication.classes.plan import Plan, gives
from exhibits.types.rate_indication.classes.relativities import base_level
from exhibits.types.rate_indication.segment import Book

_COLUMNS = (
    Column("exposures", "Exposures", AMOUNT),
    Column("claims", "Claims", AMOUNT),
    Column("losses", "Losses", AMOUNT),
    Column("premium", "Premium at current rates", AMOUNT),
    Column("frequency", "Frequency", decimals(4), "{claims} / {exposures}"),
    Column("severity", "Severity", AMOUNT, "{losses} / {claims}"),
    Column("pure_premium", "Pure premium", CENTS, "{losses} / {exposures}"),
    Column("loss_ratio", "Loss ratio", PERCENT, "{losses} / {premium}"),
    Column("current", "Current factor", table=1),
    Column("one_way", "One-way", formula="{pure_premium} / the base level's × its {current}", table=1),
    Column("indicated", "Indicated", table=1),
    Column("selected", "Selected", table=1),
    Column("factor", "New factor", table=1),
)
_SERIES = (
    Series("current"),
    Series("one_way", "points"),
    Series("indicated", "points"),
    Series("selected"),
    Series("factor"),
    Series("exposures", "backdrop"),
)


def compare_factors(book: Book, plan: Plan, variable: str, relativities: Exhibit) -> None:
    calc = book.calc
    exhibit = calc.exhibit(
        f"factors.{book.key}.{variable}",
        f"{calc.name(book.key)}, experience and factors by {calc.name(variable).lower()}",
        Step.RELATIVITIES,
        _COLUMNS,
        coverage=calc.name(book.key),
        note="A one-way factor ignores the other variables, so it counts their effect again where they go together "
        "with this one.",
        row_heading=calc.name(variable),
    )
    exhibit.charts.append(Chart("Factors, over exposures", _SERIES, "Factor"))
    has_premium = gives(book, "premium")
    for level, cells in plan.cells_by_level(variable).items():
        premium = fn.total([cell.row["premium"] for cell in cells] or [ZERO]) if has_premium else BLANK
        exhibit.row(level).put("premium", premium)
    exhibit.summary_row().put("premium", fn.total(exhibit.column("premium")))
    for line in (*exhibit.details(), exhibit[TOTAL]):
        for column in ("exposures", "claims", "losses"):
            line.copy(column, relativities[line.key][column])
        line.put("frequency", line["claims"] / line["exposures"])
        line.put("severity", line["losses"] / line["claims"])
        line.put("pure_premium", line["losses"] / line["exposures"])
        line.put("loss_ratio", line["losses"] / line["premium"])

    base, page = base_level(book, variable, relativities), calc.exhibits.get(f"rates.{book.key}.{variable}")
    for line in exhibit.details():
        own = relativities[line.key]
        line.copy("current", own["current"], format=own["current"].format)
        line.put("one_way", line["pure_premium"] / exhibit[base]["pure_premium"] * relativities[base]["current"])
        line.copy("indicated", own["rebased"])
        line.copy("selected", own["selected"])
        if page is not None:
            line.copy("factor", page[line.key]["factor"], format=page[line.key]["factor"].format)
    calc.support(exhibit.name)
