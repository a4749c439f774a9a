"""Segments that take a complement or a change in loss costs from another, and the order that this calls for."""

from graphlib import CycleError, TopologicalSorter

from exhibits.figures.exhibit import TOTAL, Line
from exhibits.figures.findings import InputError
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.types.rate_indication.indication.inputs import PRESENT_RATES
from exhibits.types.rate_indication.segment import Book

COMPLEMENT_SEGMENT, LOSS_COST_SEGMENT = "complement_segment", "loss_cost_segment"


def complement_kind(book: Book) -> str:
    return str(book.calc.assumptions.optional("complement", book.key) or PRESENT_RATES)


def is_benchmark(book: Book) -> bool:
    return bool(book.calc.assumptions.optional("benchmark", book.key))


def source_segment(book: Book, assumption: str) -> str | None:
    """The segment that an assumption names. One that is named for all segments is not its own source."""
    assumptions = book.calc.assumptions
    source: str | None = assumptions.optional(assumption, book.key)
    is_inherited = assumption not in assumptions.written.get(book.key, {})
    if source == book.key and is_inherited:
        return None
    return source


def indication_of(calc: Calculation, segment: str) -> Line:
    return calc.exhibits[f"indication.{segment}"][TOTAL]


def pricing_order(calc: Calculation, segments: list[str]) -> list[str]:
    """The segments in their own order, except that each comes after those that it reads."""
    sources = {segment: _sources(Book(calc, segment), segments) for segment in segments}
    try:
        TopologicalSorter(sources).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        names = ", which reads ".join(f"'{segment}'" for segment in circle[1:])
        raise InputError(
            f"Segments depend on each other: '{circle[0]}' reads {names}.",
            f"Remove '{COMPLEMENT_SEGMENT}' or '{LOSS_COST_SEGMENT}' from one of them, or give it a value instead.",
            table="assumptions",
            column=sources[circle[0]][circle[1]],
        ) from None
    order: dict[str, None] = {}

    def place(segment: str) -> None:
        if segment not in order:
            for source in sources[segment]:
                place(source)
            order[segment] = None

    for segment in segments:
        place(segment)
    return list(order)


def _sources(book: Book, segments: list[str]) -> dict[str, str]:
    """Each segment that this one reads, with the assumption that names it."""
    assumptions = []
    if complement_kind(book) != PRESENT_RATES:
        assumptions.append(COMPLEMENT_SEGMENT)
    if book.calc.assumptions.is_set("current_multiplier", book.key):
        assumptions.append(LOSS_COST_SEGMENT)
    sources = {}
    for assumption in assumptions:
        source = source_segment(book, assumption)
        if source is None:
            continue
        if source not in segments:
            message = f"The '{assumption}' of '{book.key}' is '{source}', which is no segment with an indication."
            raise InputError(message, name_remedy(source, segments), table="assumptions", column=assumption)
        sources[source] = assumption
    return sources
