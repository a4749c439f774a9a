"""The exhibits that gather, from other exhibits, the data and the factors behind each trend."""

from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Step
from exhibits.figures.formats import AMOUNT, CHANGE
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.rows import DataRow, grouped
from exhibits.methods.support.dates import period_row
from exhibits.methods.trend.trend import TREND_POINTS
from exhibits.types.businessowners.segments import Segment
from exhibits.types.businessowners.trends.loss_trend import LOSS_TREND

# For each column of data: the kind of series that has it, its column there, and its heading.
_DATA = {
    "exposures": ("frequency", "base", "exposures"),
    "losses": ("severity", "amount", "losses"),
    "normal_losses": ("normal-severity", "amount", "normal losses"),
    "occurrences": ("severity", "base", "occurrences"),
}
_FITTED = {"severity": "severity", "normal_severity": "normal-severity", "frequency": "frequency"}


def show_trend_data(calc: Calculation) -> None:
    """The exhibit ``trend-data.<component>`` of each component whose severity is losses over occurrences."""
    points = grouped(calc.rows(TREND_POINTS.name), "series")
    for series in points:
        scope = calc.assumptions.optional("data_scope", series)
        if scope and f"trend.{series}" in calc.exhibits:
            calc.exhibits[f"trend.{series}"].note += f" Scope of the data: {scope}."
    for component in grouped(calc.rows("components"), "component"):
        series_of = {kind: points.get(f"{component}-{kind}", []) for kind in _FITTED.values()}
        if any(row.has("base") for row in series_of["severity"]):
            _show_component(calc, component, series_of)


def _heading(calc: Calculation, series: str, words: str) -> str:
    scope = calc.assumptions.optional("data_scope", series)
    return f"{scope} {words}" if scope else words.capitalize()


def _show_component(calc: Calculation, component: str, series_of: dict[str, list[DataRow]]) -> None:
    exhibit = calc.exhibit(
        f"trend-data.{component}",
        f"{calc.name(component)}, data behind the trends",
        Step.TREND,
        [],
        coverage=calc.coverage(component),
        note="Severity is losses over occurrences, and frequency is occurrences over exposures. The fits are repeated "
        "from the exhibit of each series, where points are excluded and trends are selected.",
        row_heading="Period ending",
    )
    for period in sorted({row.date() for rows in series_of.values() for row in rows}):
        period_row(exhibit, period)
    for column, (kind, source, words) in _DATA.items():
        exhibit.add_columns([Column(column, _heading(calc, f"{component}-{kind}", words), AMOUNT)])
        for row in series_of[kind]:
            if (figure := row.get(source)) is not None:
                period_row(exhibit, row.date()).copy(column, figure)
    trends = {}
    for column, kind in _FITTED.items():
        if series_of[kind]:
            trend = trends[column] = calc.exhibits[f"trend.{component}-{kind}"]
            heading = _heading(calc, f"{component}-{kind}", kind.replace("-", " "))
            exhibit.add_columns([Column(column, heading, trend.columns["actual"].format)])
            for line in trend.details():
                exhibit[line.key].copy(column, line["actual"])
    _show_fits(exhibit, trends)


def _show_fits(exhibit: Exhibit, trends: dict[str, Exhibit]) -> None:
    for column, trend in trends.items():
        for row in trend.rows.values():
            if row.key.endswith("-point"):
                fit = trend[row.key]
                exhibit.summary_row(row.key, f"{row.label}, annual change").show(column, fit["annual_change"])
                exhibit.summary_row(f"{row.key}-r-squared", f"{row.label}, R²").show(column, fit["r_squared"])
    for column, trend in trends.items():
        # Normal severity only informs the selection of severity.
        if column != "normal_severity":
            exhibit.summary_row("selected", "Selected trend").show(column, trend["selected"]["annual_change"])


def show_peril_trends(calc: Calculation, segments: dict[str, Segment]) -> None:
    """The exhibit ``peril-trend.<loss_type>`` of each loss type that follows a price index."""
    for loss_type in grouped(calc.rows("components"), "loss_type"):
        indexed = _indexed_coverages(calc, segments, loss_type)
        if not indexed:
            continue
        exhibit = calc.exhibit(
            f"peril-trend.{loss_type}",
            f"{calc.name(loss_type)}, trend factors by coverage",
            Step.TREND,
            indexed,
            coverage=calc.coverage(loss_type),
            note="A year's current cost factor brings its losses to the latest level of the price index, and the "
            "projection factor takes them on to the future accident date. The adjustment is the yearly change by "
            "which the insurance data depart from the index.",
            row_heading="Year ending",
        )
        for column, component in indexed.items():
            _copy_factors(calc, exhibit, column.key, component)


def _indexed_coverages(calc: Calculation, segments: dict[str, Segment], loss_type: str) -> dict[Column, DataRow]:
    """A column for each coverage whose claims of this type belong to a component with an index."""
    indexed: dict[Column, DataRow] = {}
    for segment in segments.values():
        for coverage in segment.levels("coverage"):
            component = segment.component_for(loss_type, coverage)
            if component is None or not component.has("index"):
                continue
            key, label = coverage.replace("-", "_"), calc.name(coverage)
            if any(column.key == key for column in indexed):  # another segment has a coverage of this name
                key, label = f"{segment.key.replace('-', '_')}_{key}", f"{calc.name(segment.key)}, {label}"
            indexed[Column(key, label)] = component
    return indexed


def _copy_factors(calc: Calculation, exhibit: Exhibit, column: str, component: DataRow) -> None:
    factors = calc.exhibits[f"cost-factors.{component.text('index')}"]
    for line in factors.details():
        exhibit.row(line.key, line.label).copy(column, line["current_cost_factor"])
    exhibit.summary_row("projection", "Projection factor").copy(column, factors[TOTAL]["projection_factor"])
    source = calc.exhibits[LOSS_TREND][component.text("component")]["final_adjustment"]
    line = exhibit.summary_row("adjustment", "Annual adjustment", formula="The component's final adjustment − 1")
    calc.refuse_selections(line, column, source)
    line.put(column, source - 1, format=CHANGE).note_selections_read()
