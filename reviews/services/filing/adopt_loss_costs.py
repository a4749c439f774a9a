"""Filling a table's column from a manual page of a filing, as when an insurer adopts a bureau's loss costs."""

from collections import Counter
from dataclasses import dataclass

import pandas as pd
from django.utils.text import slugify

import exhibits
from exhibits import Exhibit, Figure
from exhibits.figures.layout import manual_rows
from exhibits.figures.rounding import round_half_up
from exhibits.inputs.schema import SEGMENT, TableSpec
from reviews.errors import Refused
from reviews.models import Disposition, Filing, Review, TableVersion, User
from reviews.services.base.validation import refusing_bad_input
from reviews.services.editing.edit import changing, open_for_edit
from reviews.services.filing import filings
from reviews.services.inputs import tables
from reviews.services.inputs.made_tables import store_rows

_ROWS_NAMED = 10


@dataclass(frozen=True)
class Entry:
    """A number of a manual page, as it was printed."""

    key: str
    label: str
    value: float


@dataclass(frozen=True)
class Page:
    """One column of one manual page."""

    name: str
    """exhibit/column"""
    title: str
    entries: list[Entry]


@dataclass(frozen=True)
class Match:
    """A row of the analyst's table. Without an `entry` it keeps what it has."""

    row: int
    key: str
    old: float | None
    entry: Entry | None

    @property
    def new(self) -> float | None:
        return self.entry.value if self.entry else self.old

    @property
    def change(self) -> float | None:
        return self.entry.value / self.old - 1 if self.entry and self.old else None


@dataclass(frozen=True)
class Preview:
    filing: Filing
    page: Page
    rows: list[Match]
    unused: list[Entry]
    """The page's rows that the table lacks."""
    cautions: list[str]

    @property
    def gaps(self) -> list[Match]:
        return [row for row in self.rows if row.entry is None]

    @property
    def matched(self) -> int:
        return len(self.rows) - len(self.gaps)


def spec_of(review: Review, name: str) -> TableSpec:
    with refusing_bad_input():
        spec = exhibits.review_type(review.type).table(name)
    if spec.adopts is None:
        raise Refused(f"The table {name} cannot be filled from a filing. Upload it instead.")
    return spec


def segments(review: Review, spec: TableSpec) -> list[str]:
    """Those of the table as uploaded, in its order."""
    current = tables.current_tables(review).get(spec.name)
    if current is None or spec.field(SEGMENT.name) is None:
        return []
    return [str(segment) for segment in tables.load(current).frame[SEGMENT.name].unique()]


def pages(filing: Filing) -> list[Page]:
    """The filing's manual pages that have numbers."""
    found = (_page(each, column) for each in filings.load(filing).exhibits.values() for column in each.manual)
    return [page for page in found if page.entries]


def preview(*, review: Review, actor: User, name: str, filing_id: int, page: str, segment: str = "") -> Preview:
    spec = spec_of(review, name)
    filing = Filing.objects.visible_to(actor).in_full().filter(pk=filing_id).first()
    if filing is None:
        raise Refused(f"There is no filing {filing_id} that you may see. Choose another, or ask its owner for access.")
    chosen = next((each for each in pages(filing) if each.name == page), None)
    if chosen is None:
        raise Refused(f"Filing {filing} has no manual page {page!r} with numbers. Choose one from its list.")
    rows = _match(spec, _rows_of(review, spec, segment), chosen)
    used = {row.entry for row in rows}
    return Preview(filing, chosen, rows, [each for each in chosen.entries if each not in used], _cautions(filing))


def adopt(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    name: str,
    filing_id: int,
    page: str,
    segment: str = "",
    accept_gaps: bool = False,
    reason: str = "",
) -> Review:
    """Store the table with the page's numbers in it. Rows that the page lacks are refused unless `accept_gaps`."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    plan = preview(review=review, actor=actor, name=name, filing_id=filing_id, page=page, segment=segment)
    if not plan.matched:
        raise Refused(f"No row of the table is on the page. Its rows are {_some(plan.page.entries)}: use those codes.")
    if plan.gaps and not accept_gaps:
        raise Refused(f"The page has no number for {_some(plan.gaps)}. Correct the codes, or accept the gaps.")
    stored = _filled(review, spec_of(review, name), plan)
    source = f"Took “{plan.page.title}” from filing {plan.filing}, {plan.filing.title}"
    said = [reason, f"{source}, for {segment}." if segment else f"{source}."]
    said += [f"Left as they were, for want of a match: {_some(plan.gaps)}."] if plan.gaps else []
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        tables.put(change, stored, reason=" ".join(said))
        facts = {"filing": plan.filing.pk, "number": plan.filing.number, "page": page, "segment": segment}
        change.events[-1].after["adopted"] = facts | {"gaps": [row.key for row in plan.gaps]}
        change.record_copy_of(plan.filing.review, version=plan.filing.review_version, part=plan.page.title)
    return change.review


def _page(exhibit: Exhibit, column: str) -> Page:
    cells = [(row, exhibit.cells.get((row.key, column))) for row in manual_rows(exhibit)]
    numbers = [(row, _as_printed(cell)) for row, cell in cells if isinstance(cell, Figure)]
    entries = [Entry(row.key, row.label, value) for row, value in numbers if value is not None]
    label = exhibit.columns[column].label if entries else ""
    return Page(f"{exhibit.name}/{column}", f"{exhibit.title}: {label[:1].lower()}{label[1:]}", entries)


def _as_printed(figure: Figure) -> float | None:
    """The page is what was filed, so digits that it does not show are not adopted."""
    shown = figure.format
    if figure.value is None or shown.style in ("general", "scientific"):
        return figure.value
    return round_half_up(figure.value, shown.digits + 2 * shown.is_percentage)


def _frame(review: Review, spec: TableSpec) -> pd.DataFrame:
    current = tables.current_tables(review).get(spec.name)
    if current is None:
        assert spec.adopts is not None
        raise Refused(f"Upload the table {spec.name} first, with your own rows and {spec.adopts[1]} left empty.")
    return tables.load(current).frame


def _rows_of(review: Review, spec: TableSpec, segment: str) -> pd.DataFrame:
    frame = _frame(review, spec)
    if spec.field(SEGMENT.name) is None:
        return frame
    if segment not in (known := segments(review, spec)):
        raise Refused(f"The table {spec.name} has no segment {segment!r}. Choose one of: {', '.join(known)}.")
    return frame[frame[SEGMENT.name] == segment]


def _match(spec: TableSpec, rows: pd.DataFrame, page: Page) -> list[Match]:
    """By code; failing that, by a code or label in any case that only one row of the page has."""
    assert spec.adopts is not None
    by_key = {entry.key: entry for entry in page.entries}
    names = [(name, each) for each in page.entries for name in {each.key.casefold(), each.label.casefold()}]
    counts = Counter(name for name, _ in names)
    loosely = {name: entry for name, entry in names if counts[name] == 1}
    keys, olds = (rows[column] for column in spec.adopts)
    return [
        Match(int(row), key, None if pd.isna(old) else float(old), by_key.get(key) or loosely.get(key.casefold()))
        for row, key, old in zip(rows.index, map(str, keys), olds, strict=True)
    ]


def _cautions(filing: Filing) -> list[str]:
    cautions, disposition = [], filing.disposition
    if filing.amendment:
        cautions.append(f"This filing has been replaced by filing {filing.amendment}.")
    if disposition and disposition.outcome not in (Disposition.Outcome.APPROVED, Disposition.Outcome.PENDING):
        cautions.append(f"This filing was {str(disposition).lower()}. Its pages show what was filed.")
    return cautions


def _filled(review: Review, spec: TableSpec, plan: Preview) -> TableVersion:
    assert spec.adopts is not None
    frame, matched = _frame(review, spec).copy(), [row for row in plan.rows if row.entry]
    frame.loc[[row.row for row in matched], spec.adopts[1]] = [row.new for row in matched]
    return store_rows(review, spec, frame, f"{spec.name}-from-{slugify(plan.filing.number) or 'filing'}.csv")


def _some(rows: list[Match] | list[Entry]) -> str:
    more = f" and {len(rows) - _ROWS_NAMED:,} more" if len(rows) > _ROWS_NAMED else ""
    return ", ".join(row.key for row in rows[:_ROWS_NAMED]) + more
