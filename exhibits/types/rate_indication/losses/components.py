"""Segments whose losses are a part of another's: its indemnity or its medical losses, say, or its ALAE."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from exhibits.figures.findings import InputError
from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import name_remedy
from exhibits.methods.development.development import Development
from exhibits.methods.development.measures import PAID, REPORTED
from exhibits.types.rate_indication.adjustments.inputs import LOSSES
from exhibits.types.rate_indication.losses.inputs import ALAE_COMPONENT, LOSS_COMPONENTS
from exhibits.types.rate_indication.segment import Book

_BASE_COLUMNS = ("premium", "exposures", "written_premium", "written_exposures")
_LOSS_COLUMNS = ("losses", "paid", "excess")


@dataclass(frozen=True)
class Components:
    """Those of one segment."""

    losses: tuple[str, ...] = ()
    alae: str | None = None

    @property
    def all(self) -> tuple[str, ...]:
        return self.losses if self.alae is None else (*self.losses, self.alae)


def read_components(calc: Calculation, recorded: Collection[str]) -> dict[str, Components]:
    """By parent. From here on, a component that lacks an assumption takes its parent's.

    ``recorded`` are the segments whose experience can come from policy records.
    """
    assumptions, found = calc.assumptions, {}
    for key, written in assumptions.written.items():
        given = {name: assumptions.optional(name, key) for name in (LOSS_COMPONENTS, ALAE_COMPONENT) if name in written}
        components = Components(tuple(given.get(LOSS_COMPONENTS, ())), given.get(ALAE_COMPONENT))
        if not components.all:
            continue
        if key == ALL or not (calc.rows_of("experience", key) or key in recorded):
            message = f"Components are named under '{key}', which is no segment of the experience."
            remedy = "Name them under the key of the segment that has the premium or exposures."
            raise InputError(message, remedy, table="assumptions", column=next(iter(given)))
        found[key] = components
    for parent, components in found.items():
        for component in components.all:
            _check_place(component, parent, found, assumptions.parents)
            assumptions.parents[component] = parent
    return found


def _check_place(component: str, parent: str, found: Mapping[str, Components], parents: Mapping[str, str]) -> None:
    if component in found:
        message = f"'{component}' is a component of '{parent}', and has components of its own."
        remedy = "Name all the components under one segment, which is not itself among them."
    elif component in parents:
        message = f"'{component}' is named as a component twice, under '{parents[component]}' and '{parent}'."
        remedy = "Name it once. For two segments, give each its own component."
    else:
        return
    raise InputError(message, remedy, table="assumptions", column=_named_in(found[parent], component))


def _named_in(components: Components, component: str) -> str:
    return ALAE_COMPONENT if component == components.alae else LOSS_COMPONENTS


def check_components(book: Book, components: Components, development: Development) -> None:
    """Refuse inputs that would have to be left out, because they belong to the other side."""
    if components.losses:
        _refuse_own_losses(book, development)
    for key in components.all:
        _require_data(book, key, development, _named_in(components, key))
        _check_experience(book, key)


def _has_triangle(development: Development, key: str) -> bool:
    return any(key in development.of(measure).triangles for measure in (REPORTED, PAID))


def _refuse_own_losses(book: Book, development: Development) -> None:
    remedy = "Give them under the name of the component that they belong to."

    def message(what: str) -> str:
        return f"'{book.key}' takes its losses from its components, but it has {what} of its own."

    for row in book.experience.values():
        for column in filter(row.has, _LOSS_COLUMNS):
            raise row.error(column, message("losses"), remedy)
    if _has_triangle(development, book.key):
        raise InputError(message("a triangle of losses"), remedy, table="triangles", column="segment")
    for table in ("large_losses", "benefit_changes"):
        for row in book.rows(table):
            raise row.error("segment", message(table.replace("_", " ")), remedy)
    for row in book.rows("indexes"):
        if row.text("applies_to") == LOSSES:
            raise row.error("segment", message("loss indexes"), remedy)


def _require_data(book: Book, key: str, development: Development, assumption: str) -> None:
    if book.calc.rows_of("experience", key) or _has_triangle(development, key):
        return
    known = {*(row.peek("segment") for row in book.calc.rows("experience")), *development.triangles} - {book.key}
    message = f"The component '{key}' of '{book.key}' has neither experience nor a triangle."
    raise InputError(message, name_remedy(key, known), table="assumptions", column=assumption)


def _check_experience(book: Book, key: str) -> None:
    for row in book.calc.rows_of("experience", key):
        for column in filter(row.has, _BASE_COLUMNS):
            message = (
                f"'{key}' is a component of '{book.key}', so it can have no {column.replace('_', ' ')} of its own."
            )
            raise row.error(column, message, f"Give premium and exposures in the rows of '{book.key}' only.")
        period = book.periods.get(row.date())
        remedy = f"Give it the periods of '{book.key}'."
        if period is None:
            message = f"The component '{key}' has a period ending {row.date()}, which '{book.key}' lacks."
            raise row.error("period_end", message, remedy)
        if row.has("months") and book.calc.pin(row["months"] - period.months, "the length of a component's period"):
            message = f"The period of '{key}' that ends on {row.date()} is not as long as that of '{book.key}'."
            raise row.error("months", message, remedy)


def refuse_rates(calc: Calculation, table: str, segments: Collection[str]) -> None:
    """``segments`` are those of a table that only a segment with an indication can have rows in."""
    for key in segments:
        if key in calc.assumptions.parents:
            parent = calc.assumptions.parents[key]
            message = f"'{key}' is a component of '{parent}', so it has no rates or expenses of its own."
            raise InputError(message, f"Give these rows the segment '{parent}'.", table=table, column="segment")
