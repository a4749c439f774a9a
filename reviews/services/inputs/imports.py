"""Whole reviews coming in: a zipped review folder, an input workbook, or a shipped example."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any

import exhibits
from exhibits.examples import example_folder, example_names
from exhibits.intake import open_review
from reviews.errors import Refused
from reviews.models import Review, Selection, TableVersion, User
from reviews.services.base import isolation, temp_files
from reviews.services.base.validation import in_brief, refusing_bad_input, require_editor
from reviews.services.calculation import snapshots
from reviews.services.editing.edit import MAX_REASON_LENGTH, Change, changing, open_for_edit
from reviews.services.inputs import assumptions, review_details, tables, worksheets
from reviews.services.selections import selections

_NO_REASON = "Imported without a reason."


@dataclass(frozen=True)
class Incoming:
    """A review that has been read, with its tables in storage and nothing yet in the database."""

    review: exhibits.Review
    tables: Sequence[TableVersion] = ()
    reason: str = ""
    """For the audit trail: where it came from."""

    @property
    def texts(self) -> dict[str, str]:
        return {name: getattr(self.review, name) for name in snapshots.DETAILS if name != "type"}


def import_review(*, actor: User, file: IO[bytes], filename: str, texts: Mapping[str, str] | None = None) -> Review:
    """A new review from a zip or workbook. Those of `texts` that are not empty (title, state…) replace the file's."""
    require_editor(actor)
    with temp_files.on_disk(file, filename) as path:
        return create_from(actor=actor, incoming=read(path), texts=texts)


def import_into(
    *, review_id: int, actor: User, seen_version: int, file: IO[bytes], filename: str, reason: str = ""
) -> Review:
    """Make the review's inputs those of a zip or workbook, recording each difference. Details once entered stay."""
    edit: dict[str, Any] = {"review_id": review_id, "actor": actor, "seen_version": seen_version}
    open_for_edit(**edit)
    with temp_files.on_disk(file, filename) as path:
        return replace_inputs(**edit, incoming=read(path), filename=path.name, reason=reason)


def other_type(theirs: str, ours: str) -> str:
    return f"The file holds a review of type '{theirs}', and this one is of type '{ours}'. Import it as a new review."


def replace_inputs(
    *, review_id: int, actor: User, seen_version: int, incoming: Incoming, filename: str, reason: str = ""
) -> Review:
    """As `import_into`, for a file that has been read."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    if incoming.review.type != review.type:
        raise Refused(other_type(incoming.review.type, review.type))
    unnamed = review.title == exhibits.review_type(review.type).title
    texts = {
        name: text.strip()
        for name, text in incoming.texts.items()
        if text.strip() and (not getattr(review, name) or (name == "title" and unnamed))
    }
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        change.record("review.imported", subject=filename, reason=reason)
        review_details.put_details(change, texts, reason=incoming.reason)
        adopt(change, incoming)
    return change.review


def import_example(*, actor: User, name: str, shared: bool = False) -> Review:
    """A new review from a shipped example. A `shared` one is open to all, and there is at most one of each."""
    require_editor(actor)
    with refusing_bad_input(), example_folder(name) as folder:
        incoming = replace(_read(folder), reason=f"From the example {name}.")
    with review_details.creating(actor=actor, type=incoming.review.type, texts=incoming.texts) as change:
        if shared:
            change.review.example, change.background = name, True
            review_details.put_details(change, {"open_to_all": True})
        adopt(change, incoming)
    return change.review


def examples_to_load() -> list[str]:
    """The shipped examples that have no shared review yet."""
    loaded = set(Review.objects.exclude(example="").values_list("example", flat=True))
    return [name for name in example_names() if name not in loaded]


def read(path: Path) -> Incoming:
    """Parse an uploaded zip or workbook, and store its tables."""
    return isolation.call(_read, path, size=path.stat().st_size)


def _read(path: Path) -> Incoming:
    with refusing_bad_input(), open_review(path, exhibits.review_type) as opened:
        stored = [tables.store(table, opened.files.get(name, path)) for name, table in opened.review.tables.items()]
    return Incoming(replace(opened.review, tables={}), stored, f"Imported from {path.name}.")


def create_from(*, actor: User, incoming: Incoming, texts: Mapping[str, str] | None = None) -> Review:
    given = {name: text for name, text in (texts or {}).items() if text.strip()}
    with review_details.creating(actor=actor, type=incoming.review.type, texts=incoming.texts | given) as change:
        adopt(change, incoming)
    return change.review


def adopt(change: Change, incoming: Incoming) -> None:
    """Replace the review's worksheets, tables, assumptions and selections, leaving alone those that are the same."""
    change.findings += incoming.review.findings
    for warning in incoming.review.findings:  # only this write's run shows them, so the trail keeps them
        change.record("review.import-warning", reason=in_brief([warning])[:MAX_REASON_LENGTH])
    worksheets.replace_all(change, incoming.review.worksheets, reason=incoming.reason)
    present = tables.current_tables(change.review)
    for table in incoming.tables:
        old = present.pop(table.name, None)
        if old is None or (old.digest, old.findings) != (table.digest, table.findings):
            tables.put(change, table, reason=incoming.reason)
    for old in present.values():
        tables.remove(change, old, reason=incoming.reason)

    values: dict[str, dict[str, Any]] = {
        key: dict.fromkeys(named) for key, named in snapshots.assumptions_of(change.review).items()
    }
    for key, named in incoming.review.assumptions.items():
        values.setdefault(key, {}).update(named)
    assumptions.put(change, values, reason=incoming.reason)
    _adopt_selections(change, incoming)


def _adopt_selections(change: Change, incoming: Incoming) -> None:
    wanted = [
        selections.unsaved(replace(each, reason=each.reason.strip() or _NO_REASON))
        for each in incoming.review.selections
    ]
    # Order matters and new rows go last, so a row can stay only if all that are wanted before it have stayed.
    for row in change.review.selections.current():
        if wanted and _same(row, wanted[0]):
            del wanted[0]
        else:
            selections.withdraw(change, row, reason=incoming.reason)
    for row in wanted:
        selections.put(change, row)


def _same(first: Selection, second: Selection) -> bool:
    return (first.describe(), first.reason) == (second.describe(), second.reason)
