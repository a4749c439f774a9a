"""Tables that set figures of several exhibits side by side, as the filing prints them."""

from collections.abc import Iterable, Mapping, Sequence

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Column, Exhibit, Step
from exhibits.figures.formats import AMOUNT, CHANGE, decimals
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.rows import DataRow, grouped
from exhibits.types.commercial_auto.medpay.medpay import MedpaySegment
from exhibits.types.commercial_auto.schema import WEIGHTED
from exhibits.types.commercial_auto.segments import Segment, pass_over

_MEDPAY_COLUMNS = (
    Column("exposures", "Car years", AMOUNT),
    Column("loss_costs", "Loss costs at current level", AMOUNT),
    Column("losses", "Developed losses", AMOUNT),
    Column("claims", "Claims", AMOUNT),
    Column("indicated_change", "Indicated change", CHANGE),
    Column("selected_change", "Selected change", CHANGE),
    Column("current_relativity", "Current relativity", decimals(4)),
    Column("selected_relativity", "Selected relativity", decimals(4)),
)


def tables_of_copies(calc: Calculation, segments: Mapping[str, Segment], medpay: Sequence[MedpaySegment]) -> None:
    for name, rows in grouped(calc.rows("segment_classes"), "class").items():
        with calc.apart(name):
            _territory_summary(calc, name, rows)
    _minor_classes(calc)
    _medpay_selections(calc, medpay)
    _medpay_relativities(calc, medpay)
    _year_weights(calc, segments.values())


def _territory_summary(calc: Calculation, name: str, rows: list[DataRow]) -> None:
    pages: dict[str, tuple[DataRow, Exhibit]] = {}
    for row in rows:
        coverage = row.text("coverage").replace("-", "_")
        if coverage in pages:
            message = f"The class '{name}' has two segments for the coverage '{row.text('coverage')}'."
            raise row.error("coverage", message, "Give one of them another class or coverage.")
        if page := _page_of(calc, row):
            pages[coverage] = row, page
    if not pages:
        return
    title = next((row.text("class_name") for row in rows if row.has("class_name")), calc.name(name))
    exhibit = calc.exhibit(
        f"territory-summary.{name}",
        f"{title}, changes and revised loss costs by territory",
        Step.LOSS_COSTS,
        [],
        note="The filed changes and the revised loss costs of each coverage's page.",
        row_heading="Territory",
    )
    for suffix, source, table in (("change", "filed_change", 0), ("revised", "revised", 1)):
        for coverage, (row, page) in pages.items():
            label = row.text("coverage_name") or calc.name(row.text("coverage"))
            column = Column(f"{coverage}_{suffix}", f"{label}: {suffix}", page.columns[source].format, table=table)
            exhibit.add_columns([column])
            for cell in page.details():
                exhibit.row(cell.key, cell.label).copy(column.key, cell[source])


def _page_of(calc: Calculation, row: DataRow) -> Exhibit | None:
    segment = row.text("segment")
    if page := calc.exhibits.get(f"loss-costs.{segment}"):
        return page
    tables = ("segments", "derived_loss_costs", "medpay_segments", "territories")
    known = {each.text("segment") for table in tables for each in calc.rows(table)}
    if segment not in known:
        raise row.error("segment", f"'{segment}' is not a segment.", name_remedy(segment, known))
    pass_over(calc, row, "has no loss costs by territory")
    return None


def _minor_classes(calc: Calculation) -> None:
    rows = [row for row in calc.rows("derived_loss_costs") if f"loss-costs.{row.text('segment')}" in calc.exhibits]
    if not rows:
        return
    exhibit = calc.exhibit(
        "minor-classes",
        "Minor classes and coverages, relativities",
        Step.RELATIVITIES,
        [Column("base", "Base"), Column("relativity", "Relativity to the base")],
        note="Each of these is priced as a multiple of its base, in every territory.",
        row_heading="Segment",
    )
    for row in rows:
        segment = row.text("segment")
        line = exhibit.row(segment, calc.name(segment))
        line.show("base", calc.name(row.text("base")))
        line.copy("relativity", calc.exhibits[f"loss-costs.{segment}"][TOTAL]["relativity"])


def _medpay_selections(calc: Calculation, segments: Sequence[MedpaySegment]) -> None:
    if not segments:
        return
    exhibit = calc.exhibit(
        "medpay-selections",
        "Medical payments, indicated and selected relativities",
        Step.INDICATION,
        _MEDPAY_COLUMNS,
        note="The totals of each class's and limit's multistate indication.",
        row_heading="Segment",
    )
    for segment in segments:
        line = exhibit.row(segment.key, calc.name(segment.key))
        total = calc.exhibits[f"indication.{segment.key}"][TOTAL]
        for column in exhibit.columns:
            if (source := total.get(column)) is not None:
                line.copy(column, source)


def _medpay_relativities(calc: Calculation, segments: Sequence[MedpaySegment]) -> None:
    for segment in segments:
        page = calc.exhibits.get(f"loss-costs.{segment.key}")
        if page is None:
            continue
        base = segment.row.text("base")
        exhibit = calc.exhibits.get(f"medpay-relativities.{base}") or calc.exhibit(
            f"medpay-relativities.{base}",
            f"{calc.name(base)}, medical payments relativities",
            Step.RELATIVITIES,
            [],
            coverage=calc.coverage(segment.key),
            note="Each limit's medical payments loss cost as a share of the liability loss cost.",
            row_heading="Territory",
        )
        column = Column(f"limit_{segment.limit:.0f}", f"Limit of {segment.limit:,.0f}", decimals(4))
        exhibit.add_columns([column])
        for cell in page.details():
            exhibit.row(cell.key).copy(column.key, cell["relativity"])


def _year_weights(calc: Calculation, segments: Iterable[Segment]) -> None:
    by_claims = [segment for segment in segments if _is_weighted_by_claims(calc, segment)]
    if not by_claims:
        return
    exhibit = calc.exhibit(
        "year-weights",
        "Number of review years",
        Step.CREDIBILITY,
        [
            Column("average_2", "Average claims, latest two years", AMOUNT),
            Column("full_credibility", "Needed for two years", AMOUNT),
            Column("average_3", "Average claims, latest three years", AMOUNT),
            Column("three_year_claims", "Needed for three years", AMOUNT),
            Column("years", "Review years", AMOUNT),
        ],
        note="A segment is reviewed on two years if they average more claims than are needed for that, else on three "
        "years if those do, and otherwise on five.",
        row_heading="Segment",
    )
    for segment in by_claims:
        line = exhibit.row(segment.key, calc.name(segment.key))
        claims = [segment.amount("claims", period) for period in segment.experience]
        for years, name in ((2, "full_credibility"), (3, "three_year_claims")):
            latest = claims[-years:]
            line.put(f"average_{years}", fn.total(latest) / len(latest))
            if (needed := calc.assumptions.optional_number(name, segment.key)) is not None:
                line.copy(name, needed)
        line.put("years", len(calc.exhibits[f"indication.{segment.key}"].details()))


def _is_weighted_by_claims(calc: Calculation, segment: Segment) -> bool:
    if segment.method != WEIGHTED or calc.assumptions.numbers("year_weights", segment.key):
        return False
    return bool(calc.assumptions.value("year_weights", segment.key) == "by-claims")
