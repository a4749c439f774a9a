"""The order of a rate indication."""

from collections.abc import Mapping

from exhibits.figures.exhibit import TOTAL, Line
from exhibits.figures.findings import InputError
from exhibits.figures.formula import Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.inputs.table import Table
from exhibits.methods.development.development import Development
from exhibits.methods.loads.expenses import expense_ratios
from exhibits.methods.support.records import segments_in
from exhibits.methods.trend.trend import fit_trends
from exhibits.types.rate_indication.agreement import compare_book, compare_with_triangles
from exhibits.types.rate_indication.bureau import adopt_loss_costs
from exhibits.types.rate_indication.classes.layers import price_layers, segments_with_sizes
from exhibits.types.rate_indication.costs.underwriting import Expenses, underwriting_expenses
from exhibits.types.rate_indication.development.books import develop_books
from exhibits.types.rate_indication.impact.overall import policyholder_impact
from exhibits.types.rate_indication.indication.credibility import claims_standard
from exhibits.types.rate_indication.indication.multiplier import loss_cost_multiplier
from exhibits.types.rate_indication.indication.sources import pricing_order
from exhibits.types.rate_indication.indication.summaries import put_selected_change, summarize_segments
from exhibits.types.rate_indication.losses.components import Components, read_components, refuse_rates
from exhibits.types.rate_indication.overall import indicate
from exhibits.types.rate_indication.pricing.class_plan import price_class_plan
from exhibits.types.rate_indication.pricing.rates import Rates
from exhibits.types.rate_indication.records import supply
from exhibits.types.rate_indication.records.sources import recorded_segments
from exhibits.types.rate_indication.records.supplied import Records
from exhibits.types.rate_indication.segment import Book

_DEFINING = ("experience", "rating_factors", "bureau_loss_costs", "expense_categories")
_SERIES = ("severity", "frequency", "pure-premium", "premium", "exposure", "insured")


def calculate(calc: Calculation) -> None:
    if not calc.review.tables:
        message = "The review has no data yet."
        raise InputError(
            message,
            "Upload experience, policy or claim records, a triangle, rating factors or bureau loss costs.",
            table="experience",
        )
    policies = calc.table("policies")
    insured = [] if policies is None else calc.reduce(segments_in, policies)
    recorded = recorded_segments(calc)
    components = read_components(calc, recorded["policy_records"])
    segments = _segments(calc, {"policies": insured, **recorded, "loss_sizes": segments_with_sizes(calc)})
    parents = calc.assumptions.parents
    with_components = [*segments, *parents]
    for segment in with_components:
        calc.names[segment], calc.coverages[segment] = calc.name(segment), parents.get(segment, segment)

    records = supply.supply_from_records(
        calc,
        [segment for segment in segments if any(segment in names for names in recorded.values())],
        insured=insured,
        with_components=[segment for segment, each in components.items() if each.losses],
    )

    calc.progress(0.2, "Development, trend and expenses")
    triangles = [triangle for each in records.values() for triangle in each.triangles]
    development = develop_books(calc, with_components, triangles)
    series = {f"{segment}-premium": each.premium_series for segment, each in records.items() if each.premium_series}
    _warn_of_strays(calc, with_components, list(fit_trends(calc, series)))
    expense_ratios(calc)
    rates = {}
    for position, segment in enumerate(pricing_order(calc, segments)):
        with calc.apart(segment):
            calc.progress(0.3 + 0.4 * position / len(segments), f"Pricing {calc.name(segment)}")
            book = Book(calc, segment, records=records.get(segment))
            rates[segment] = _price(book, development, components.get(segment, Components()))
    summary = summarize_segments(calc, segments, rates)
    supplied = _policies_from_records(calc, records, rates)
    policies = supply.with_supplied_policies(policies, list(supplied.values()))
    if policies is not None and (insured or supplied):
        calc.progress(0.8, "Re-rating the policies")
        with_policies = [segment for segment in segments if segment in insured or segment in supplied]
        books = [Book(calc, segment, records=records.get(segment)) for segment in with_policies]
        policyholder_impact(calc, policies, books, rates, summary)
    supply.note_sources(calc, records)


def _policies_from_records(
    calc: Calculation, records: Mapping[str, Records], rates: Mapping[str, Rates | None]
) -> dict[str, Table]:
    """Those of the segments that have rates or a selected change to re-rate them by."""
    tables = {}
    for segment, each in records.items():
        selected = calc.exhibits[f"indication.{segment}"][TOTAL]["selected_change"]
        if each.policies is not None and (rates[segment] is not None or not selected.blank):
            tables[segment] = each.policies
    return tables


def _segments(calc: Calculation, in_records: Mapping[str, list[str]]) -> list[str]:
    """Those that are priced, in the order of the data. ``in_records`` are those of each record-level table."""
    by_table = {table: [row.text("segment") for row in calc.rows(table)] for table in _DEFINING}
    by_table.update(in_records)
    segments: dict[str, None] = {}
    for table, names in by_table.items():
        if table != "experience":
            refuse_rates(calc, table, names)
        segments.update(dict.fromkeys(names))
    return [segment for segment in segments if segment not in calc.assumptions.parents]


def _price(book: Book, development: Development, components: Components) -> Rates | None:
    if book.records is not None:
        supply.review_triangles(book, book.records, development)
    expenses, standard = underwriting_expenses(book), claims_standard(book)
    indication = indicate(book, development, expenses, standard, components)
    multiplier = loss_cost_multiplier(book, expenses)
    put_selected_change(book, indication, multiplier)
    price_layers(book)
    rates = _rates(book, multiplier, indication, expenses, standard)
    compare_book(book, development)
    for key in components.all:
        compare_with_triangles(Book(book.calc, key, parent=book), development)
    return rates


def _warn_of_strays(calc: Calculation, segments: list[str], series: list[str]) -> None:
    """A series is found by its name alone, so the warning says what the name must be."""
    if not segments:
        return
    used = [f"{segment}-{ending}" for segment in segments for ending in _SERIES]
    for name in series:
        if name not in used:
            message = f"The series '{name}' feeds nothing: only those named <segment>-severity and the like do."
            calc.warn(message, name_remedy(name, used), code="rows-not-used", table="trend_points", column="series")


def _rates(book: Book, multiplier: Line | None, indication: Line, expenses: Expenses, standard: Expr) -> Rates | None:
    factors, adopted = book.rows("rating_factors"), book.rows("bureau_loss_costs")
    if factors and adopted:
        message = f"'{book.key}' has both rating factors and bureau loss costs."
        raise adopted[0].error("segment", message, "Keep it in one of the two tables.")
    if not factors and (cells := book.rows("rating_cells")):
        message = f"'{book.key}' has no rating factors, so its cells feed nothing."
        book.calc.warn(
            message, "Add its levels to the table 'rating_factors'.", code="rows-not-used", **cells[0].where("segment")
        )
    if adopted and multiplier is not None:
        return adopt_loss_costs(book, multiplier, indication)
    if not factors:
        return None
    return price_class_plan(book, indication, expenses, standard)
