"""The order of a rate indication."""

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import Column, Line
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.formats import AMOUNT
from exhibits.figures.formula import BLANK, Expr
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.methods.credibility.credibility import computed_standard
from exhibits.methods.indication.summary import SummaryLine, summarize
from exhibits.methods.loads.expenses import expense_ratios
from exhibits.methods.trend.trend import fit_trends
from exhibits.types.rate_indication.agreement import compare_book
from exhibits.types.rate_indication.bureau import adopt_loss_costs
from exhibits.types.rate_indication.class_relativities import class_relativities
from exhibits.types.rate_indication.development.books import develop_books
from exhibits.types.rate_indication.impact import policyholder_impact
from exhibits.types.rate_indication.overall import indicate
from exhibits.types.rate_indication.plan import read_plan
from exhibits.types.rate_indication.policies import segments_in
from exhibits.types.rate_indication.rates import Rates, plan_rates
from exhibits.types.rate_indication.segment import Book
from exhibits.types.rate_indication.underwriting import provisions

_DEFINING = ("experience", "rating_factors", "bureau_loss_costs")
_SERIES = ("severity", "frequency", "pure-premium", "premium", "exposure")


def calculate(calc: Calculation) -> None:
    if not calc.review.tables:
        message = "The review has no data yet."
        raise InputError(
            message, "Upload experience, a triangle, rating factors or bureau loss costs.", table="experience"
        )
    policies = calc.table("policies")
    insured = [] if policies is None else calc.reduce(segments_in, policies)
    segments = list(
        dict.fromkeys([*(row.text("segment") for table in _DEFINING for row in calc.rows(table)), *insured])
    )
    for segment in segments:
        calc.names[segment], calc.coverages[segment] = calc.name(segment), segment

    calc.progress(0.2, "Development, trend and expenses")
    development = develop_books(calc, segments)
    _warn_of_strays(calc, segments, list(fit_trends(calc)))
    expense_ratios(calc)
    lines, rates = [], {}
    for position, segment in enumerate(segments):
        with calc.apart(segment):
            calc.progress(0.3 + 0.4 * position / len(segments), f"Pricing {calc.name(segment)}")
            book = Book(calc, segment)
            selected_expenses, standard = provisions(book), computed_standard(calc, segment)["selected_standard"]
            indication = indicate(book, development, selected_expenses, standard)
            rates[segment] = _rates(book, selected_expenses, indication, standard)
            compare_book(book, development)
            lines.append(_summary_line(book, indication, rates[segment]))
    summary = summarize(calc, lines, Column("premium", "Premium at current rates", AMOUNT))
    if policies is not None and insured:
        calc.progress(0.8, "Re-rating the policies")
        policyholder_impact(
            calc, policies, {segment: rates[segment] for segment in segments if segment in insured}, summary
        )


def _warn_of_strays(calc: Calculation, segments: list[str], series: list[str]) -> None:
    """A series is found by its name alone, so the warning says what the name must be."""
    if not segments:
        return
    used = [f"{segment}-{ending}" for segment in segments for ending in _SERIES]
    for name in series:
        if name not in used:
            message = f"The series '{name}' feeds nothing: only those named <segment>-severity and the like do."
            calc.warn(message, name_remedy(name, used), code="rows-not-used", table="trend_points", column="series")


def _rates(book: Book, expenses: Line, indication: Line, standard: Expr) -> Rates | None:
    factors, adopted = book.rows("rating_factors"), book.rows("bureau_loss_costs")
    if factors and adopted:
        message = f"'{book.key}' has both rating factors and bureau loss costs."
        raise adopted[0].error("segment", message, "Keep it in one of the two tables.")
    if not factors and (cells := book.rows("rating_cells")):
        message = f"'{book.key}' has no rating factors, so its cells feed nothing."
        book.calc.warn(
            message, "Add its levels to the table 'rating_factors'.", code="rows-not-used", **cells[0].where("segment")
        )
    if adopted:
        return adopt_loss_costs(book, expenses, indication)
    if not factors:
        return None
    plan = read_plan(book)
    return plan_rates(book, plan, class_relativities(book, plan, standard), indication)


def _warn_without_a_change(book: Book, selected: Figure) -> None:
    book.calc.warn_if(
        fn.negation(fn.is_number(selected)),
        f"The experience of '{book.key}' gives no indicated change, so its new rates keep the present level.",
        "Give every review year its losses and its premium or exposures, or select a change, which may be 0.",
        code="rates-without-a-change",
        figure=selected.address,
    )


def _summary_line(book: Book, indication: Line, rates: Rates | None) -> SummaryLine:
    premium, exposures = book.calc.exhibits.get(f"premium.{book.key}"), indication.exhibit.column("exposures")
    weights = [
        book.annualized(premium.column("on_level")[-1]) if premium else BLANK,
        rates.total["aggregate"] if rates else BLANK,
        book.annualized(exposures[-1] * indication["average_premium"]) if exposures else BLANK,
    ]
    weight = next((each for each in weights if not each.blank), BLANK)
    if not weight.blank:
        weight = fn.greater(0, weight)  # return premium can leave a year negative, which is no weight
    selected: Expr = indication["selected_change"]
    note = ""
    if rates and rates.selected is not None:
        selected, note = rates.selected, "The change is that of adopting the bureau's loss costs."
    elif rates and selected.blank:
        selected = rates.total["filed_change"]
    if rates and rates.selected is None and book.experience:
        _warn_without_a_change(book, indication["selected_change"])
    filed, groups = rates.total["filed_change"] if rates else None, book.calc.assumptions.value("groups", book.key)
    cells = rates.page_cells() if rates else []
    # Bureau rates follow the multiplier, and no selected change.
    drivers = [] if rates and rates.selected is not None else [indication["selected_change"]]
    indicated = indication["indicated_change"]
    return SummaryLine(book.key, weight, indicated, selected, filed, groups, note=note, cells=cells, drivers=drivers)
