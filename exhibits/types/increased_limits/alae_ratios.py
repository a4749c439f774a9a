"""Each year's ratio of ALAE to indemnity: as entered, or from triangles of the paid amounts."""

import datetime as dt
from collections.abc import Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow
from exhibits.methods.development.development import Development, develop
from exhibits.methods.development.whole_years import check_whole_years
from exhibits.methods.support.agreement import replacing
from exhibits.types.increased_limits.schema import AN_ALAE_RATIO
from exhibits.types.increased_limits.segments import Segment, rows_of

_PAID = {"alae": "ALAE", "indemnity": "indemnity"}
_FIVE = decimals(5)


def develop_payments(calc: Calculation, segments: Sequence[Segment]) -> Development:
    """Develop the triangles ``<segment>-alae`` and ``<segment>-indemnity``."""
    names = []
    for segment in segments:
        for kind, words in _PAID.items():
            names.append(f"{segment.key}-{kind}")
            if any(row.peek("segment") == names[-1] for row in calc.rows("triangles")):
                calc.names[names[-1]] = f"{calc.name(segment.key)} paid {words}"
    for row in calc.rows("triangles"):
        if row.text("segment") not in names:
            message = f"The triangle '{row.text('segment')}' is not the ALAE or the indemnity of a limits table."
            raise row.error("segment", message, name_remedy(row.text("segment"), names))
    development = develop(calc)
    check_whole_years(calc, development, (), ())
    return development


def put_ratios(calc: Calculation, exhibit: Exhibit, segment: str, development: Development) -> None:
    """Give an exhibit its columns up to ``ratio``, and a row for each of the latest ``alae_years``."""
    how_many = calc.assumptions.value("alae_years", segment)
    rows = sorted(rows_of(calc, "alae_ratios", segment), key=lambda row: row.whole("year"))
    lacking = [f"{segment}-{kind}" for kind in _PAID if f"{segment}-{kind}" not in development.triangles]
    if not lacking:
        _from_triangles(calc, exhibit, segment, development, _mature_periods(calc, segment, development)[-how_many:])
        _compare_entered(calc, exhibit, rows)
        return
    if len(lacking) == 1:
        message = f"There is no triangle '{lacking[0]}', so the other triangle of '{segment}' is not used."
        calc.warn(message, "Add it: the ALAE ratios need both.", code="table-not-used", table="triangles")
    exhibit.add_columns([Column("ratio", "ALAE to total limits indemnity", _FIVE, excludable=True)])
    for row in rows[-how_many:]:
        exhibit.row(row.text("year")).put("ratio", row.need("ratio", "unless triangles give the ratios"))


def _mature_periods(calc: Calculation, segment: str, development: Development) -> list[dt.date]:
    """Those that both triangles have, but for the latest."""
    periods = []
    for kind in _PAID:
        scopes = development.triangles[f"{segment}-{kind}"].values()
        periods.append({period for triangle in scopes for period in triangle.periods})
    alae, indemnity = periods
    immature = {max(alae | indemnity)}
    unmatched = sorted((alae ^ indemnity) - immature)
    if unmatched:
        calc.warn(
            f"Only one of the two triangles of '{segment}' has the years ending {', '.join(map(str, unmatched))}, so "
            "they have no ALAE ratio.",
            "Give both triangles the same years.",
            code="incomplete-history",
            table="triangles",
            column="period_end",
        )
    mature = sorted((alae & indemnity) - immature)
    if len({period.year for period in mature}) < len(mature):
        message = f"The triangles of '{segment}' have two periods that end in one year."
        raise InputError(message, "Give them accident years.", table="triangles", column="period_end")
    return mature


def _from_triangles(
    calc: Calculation, exhibit: Exhibit, segment: str, development: Development, periods: list[dt.date]
) -> None:
    exhibit.note += " The ratios are of paid amounts at ultimate. The latest year is left out as immature."
    for kind, words in _PAID.items():
        exhibit.add_columns(
            [
                Column(f"paid_{kind}", f"Paid {words}", AMOUNT),
                Column(f"{kind}_development_factor", "Factor to ultimate"),
                Column(
                    f"ultimate_{kind}", f"Ultimate {words}", AMOUNT, f"{{paid_{kind}}} × {{{kind}_development_factor}}"
                ),
            ]
        )
    formula = "{ultimate_alae} / {ultimate_indemnity}"
    exhibit.add_columns([Column("ratio", "ALAE to total limits indemnity", _FIVE, formula, excludable=True)])
    for period in periods:
        line = exhibit.row(str(period.year))
        for kind in _PAID:
            paid = line.put(f"paid_{kind}", development.latest_losses(calc, f"{segment}-{kind}", period))
            factor = line.put(f"{kind}_development_factor", development.factor(f"{segment}-{kind}", period))
            line.put(f"ultimate_{kind}", paid * factor)
        line.put("ratio", fn.rounded(line["ultimate_alae"] / line["ultimate_indemnity"], 5))
    calc.expect(exhibit.column("ratio"), AN_ALAE_RATIO)


def _compare_entered(calc: Calculation, exhibit: Exhibit, rows: list[DataRow]) -> None:
    for row in rows:
        if row.text("year") in exhibit.rows:
            replacing(calc, row.get("ratio"), exhibit[row.text("year")]["ratio"], "the triangles", format=_FIVE)
