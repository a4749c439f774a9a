"""Each component's loss trend, and the net trend that gives a segment its expected ratio."""

from collections.abc import Mapping

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import AMOUNT, decimals
from exhibits.figures.formula import ONE, ZERO, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.indication.indication import require_positive
from exhibits.methods.indication.year_weights import ReviewYears
from exhibits.methods.support.dates import months_since_revision
from exhibits.methods.trend import price_index
from exhibits.methods.trend.trend import fit_trends, selected_trend
from exhibits.types.businessowners.segments import SERIES, Segment

LOSS_TREND = "loss-trend"
_SMALL_SHARE = 0.05
_LOSSES = Column("losses", "Adjusted losses", AMOUNT)
_TREND_COLUMNS = (
    Column("external", "External trend"),
    Column("severity", "Severity trend"),
    Column("indicated_adjustment", "Indicated adjustment", formula="{severity} / {external}"),
    Column("severity_adjustment", "Severity adjustment", formula="1 + internal weight × ({indicated_adjustment} − 1)"),
    Column("frequency", "Frequency trend"),
    Column("final_adjustment", "Final adjustment", formula="{severity_adjustment} × {frequency}"),
    Column(
        "annual_factor",
        "Annual loss trend",
        formula="{external} × {final_adjustment}; without an index, {severity} × {frequency}",
    ),
    _LOSSES,
)
_NET_COLUMNS = (
    _LOSSES,
    Column("loss_factor", "Annual loss trend", formula="Mean of the components' trends, weighted by their losses"),
    Column("exposure_factor", "Annual exposure trend"),
    Column("net_factor", "Annual net trend", formula="{loss_factor} / {exposure_factor}"),
    Column("months", "Months since the last revision", decimals(1)),
    Column("expected_ratio", "Expected ratio", formula="{net_factor} ^ ({months} / 12)"),
)


def loss_trends(calc: Calculation, years: ReviewYears) -> None:
    """Fit every series, work out the factors of the indices, and combine them for each component."""
    trends = fit_trends(calc)
    components = calc.rows("components")
    _check_series(calc, trends, [row.text("component") for row in components])
    external = {}
    for index, rows in grouped(components, "index").items():
        with calc.apart(index):
            if index:
                trend = selected_trend(calc, index, **rows[0].where("index"))
                factors = price_index.cost_factors(calc, index, trend, years.periods)
                external[index] = price_index.external_trend(calc, index, factors, years)
    for table in price_index.TABLES:
        for index, rows in grouped(calc.rows(table.name), "index").items():
            with calc.apart(index):
                if index not in external:
                    message = f"No component follows the index '{index}', so its rows here are not used."
                    calc.warn(message, name_remedy(index, external), code="rows-not-used", **rows[0].where("index"))
    exhibit = calc.exhibit(
        LOSS_TREND,
        "Loss trend by component",
        Step.TREND,
        _TREND_COLUMNS,
        note="A component with a price index follows that external trend, adjusted part of the way toward the trend in "
        "its own claim sizes, and for frequency. One without follows its own severity and frequency.",
        row_heading="Component",
    )
    for row in components:
        with calc.apart(row.text("segment")):
            line = exhibit.row(row.text("component"), calc.name(row.text("component")))
            _combine(calc, line, row, trends, external.get(row.text("index")))


def _check_series(calc: Calculation, trends: Mapping[str, Figure], components: list[str]) -> None:
    expected = {f"{component}-{kind}": kind for component in components for kind in SERIES}
    for series, selected in trends.items():
        if expected.get(series) == "normal-severity":
            selected.judgment = False
            selected.exhibit.note += " Normal severity is shown to inform the selection of severity."
        elif series not in expected and series.endswith(SERIES):
            message = f"The trend series '{series}' belongs to no component, so it is not used."
            calc.warn(
                message, name_remedy(series, expected), code="rows-not-used", table="trend_points", column="series"
            )


def _combine(
    calc: Calculation, line: Line, row: DataRow, trends: Mapping[str, Figure], index_trend: Figure | None
) -> None:
    severity, frequency = (
        line.put(kind, 1 + trends[f"{line.key}-{kind}"] if f"{line.key}-{kind}" in trends else ONE)
        for kind in ("severity", "frequency")
    )
    if index_trend is None:
        annual = severity * frequency
    else:
        external = line.put("external", index_trend)
        indicated = line.put("indicated_adjustment", fn.rounded(severity / external, 3))
        weight = calc.assumptions.number("internal_weight", line.key)
        adjustment = line.put("severity_adjustment", fn.rounded(1 + weight * (indicated - 1), 3))
        annual = external * line.put("final_adjustment", fn.rounded(adjustment * frequency, 3))
    factor = line.put("annual_factor", fn.rounded(annual, 3))
    require_positive(calc, factor, "Check the selections on its trends: a factor of 1 is no trend.")
    if f"{line.key}-severity" not in trends and not (severity.selections or factor.selections):
        calc.warn(
            f"There is no trend series '{line.key}-severity', so the component's claim sizes are taken as flat.",
            f"Add the series to the table 'trend_points', or select a value for '{severity.address}'.",
            code="no-trend",
            **row.where("component"),
        )


def weigh_components(calc: Calculation, from_claims: Mapping[str, Expr]) -> None:
    """Give each component its losses, which may come from claims that were adjusted by its trend."""
    for row in calc.rows("components"):
        supplied = row["losses"] if row.has("losses") else ZERO
        calc.exhibits[LOSS_TREND][row.text("component")].put("losses", from_claims.get(row.text("component"), supplied))


def expected_ratio(calc: Calculation, segment: Segment, exposure_trends: Mapping[str, Exhibit]) -> Figure:
    """``net-trend.<segment>``: how far losses should have outgrown exposures since the last revision."""
    exhibit = calc.exhibit(
        f"net-trend.{segment.key}",
        f"{calc.name(segment.key)}, expected ratio",
        Step.INDICATION,
        _NET_COLUMNS,
        coverage=calc.coverage(segment.key),
        note="If the current loss costs were right when they took effect, the experience ratio should have moved since "
        "by the loss trend net of exposure trend. That ratio takes the weight that the experience lacks.",
        row_heading="Exposure base",
    )
    trends = calc.exhibits[LOSS_TREND]
    for series, rows in grouped(segment.components, "exposure_series").items():
        line = exhibit.row(series or "none", calc.name(series) if series else "No exposure trend")
        members = [trends[row.text("component")] for row in rows]
        weights = [member["losses"] for member in members]
        line.put("losses", fn.total(weights))
        line.put("loss_factor", fn.rounded(fn.mean([member["annual_factor"] for member in members], weights), 3))
        line.put("exposure_factor", 1 + exposure_trends[series]["selected"]["annual_change"] if series else ONE)
    _warn_of_missing_weights(calc, segment, trends)
    _warn_of_negative_weights(calc, segment, trends)
    total, weights = exhibit.summary_row(), exhibit.column("losses")
    total.put("losses", fn.total(weights))
    losses, exposures = (
        total.put(column, fn.rounded(fn.mean(exhibit.column(column), weights), 3))
        for column in ("loss_factor", "exposure_factor")
    )
    net = total.put("net_factor", fn.rounded(losses / exposures, 3))
    require_positive(calc, net, "Check the selections on the loss and exposure trends.")
    months = total.put("months", months_since_revision(calc, segment.key))
    return total.put("expected_ratio", fn.rounded(net ** (months / 12), 3))


def _warn_of_missing_weights(calc: Calculation, segment: Segment, trends: Exhibit) -> None:
    empty = [row for row in segment.components if trends[row.text("component")]["losses"].final is ZERO]
    if empty and len(segment.components) > 1:
        effect = "all count equally" if len(empty) == len(segment.components) else "their trends have no weight"
        calc.warn(
            f"These components of '{segment.key}' have no losses, so {effect} in the expected ratio: "
            f"{', '.join(row.text('component') for row in empty)}.",
            "Fill in their adjusted losses.",
            code="no-losses",
            **empty[0].where("losses"),
        )


def _warn_of_negative_weights(calc: Calculation, segment: Segment, trends: Exhibit) -> None:
    """A small negative weight hardly moves the mean trend. A large one takes it outside the components' own."""
    if len(segment.components) < 2:
        return
    weights = [trends[row.text("component")]["losses"] for row in segment.components]
    recovered = fn.total(fn.greater(0 - weight, 0) for weight in weights)
    net = fn.total(weights)
    calc.warn_if(
        recovered > _SMALL_SHARE * net,
        lambda: (
            f"Components of '{segment.key}' have negative losses of {AMOUNT.text(recovered.value)}, against net losses "
            f"of {AMOUNT.text(net.value)}. As weights, they distort the trend in the expected ratio."
        ),
        "Correct them, or select losses of 0 for those components.",
        code="negative-losses",
        quoting=[recovered, net],
        table="components",
        column="losses",
    )
