"""Adding, changing, copying and removing worksheets. The review is calculated with a change before it is stored."""

from dataclasses import asdict, dataclass, replace
from time import perf_counter

import exhibits
from exhibits.figures.findings import errors_in
from exhibits.inputs.worksheet import WORKSHEET_PREFIX, check_figure_count, check_worksheets
from reviews.errors import Refused
from reviews.models import Review, TableVersion, User
from reviews.services.base.validation import in_brief, refusing_bad_input
from reviews.services.calculation import results, runs, snapshots
from reviews.services.editing.edit import changing, open_for_edit
from reviews.services.inputs import tables, worksheets
from reviews.services.worksheets import values as entered
from reviews.services.worksheets.values import Values


@dataclass(frozen=True)
class Draft:
    """A worksheet as a write would leave it, with its values in storage and nothing yet in the database."""

    name: str
    worksheet: exhibits.Worksheet | None
    """None if it is being removed."""
    table: TableVersion | None

    @property
    def exhibit_name(self) -> str:
        return WORKSHEET_PREFIX + self.name


@dataclass(frozen=True)
class Trial:
    """The review without a change, and with it."""

    before: exhibits.Result
    after: exhibits.Result
    inputs: snapshots.Snapshot
    seconds: float


def named(review: Review, name: str) -> exhibits.Worksheet:
    """Raises `DoesNotExist`."""
    return review.worksheets.current().get(name=name).worksheet


def add_worksheet(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    worksheet: exhibits.Worksheet,
    values: Values | None = None,
    reason: str = "",
) -> Review:
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    return _save(review, actor, _new_draft(review, worksheet, values), reason)


def _new_draft(review: Review, worksheet: exhibits.Worksheet, values: Values | None) -> Draft:
    with refusing_bad_input():
        check_worksheets([*snapshots.worksheets_of(review), worksheet])
    return draft_of(review, worksheet, values)


def change_worksheet(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    worksheet: exhibits.Worksheet,
    values: Values | None = None,
    warnings: tuple[exhibits.Finding, ...] = (),
    reason: str = "",
) -> Review:
    """Supersede the worksheet of this name. `values` replace all of its own, and `warnings` are from reading them."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    named(review, worksheet.name)
    draft = draft_of(review, worksheet, values)
    if draft.table is not None and warnings:
        draft.table.findings = [asdict(warning) for warning in warnings]
    return _save(review, actor, draft, reason)


def remove_worksheet(*, review_id: int, actor: User, seen_version: int, name: str, reason: str = "") -> Review:
    """Take it out with its values. It is `Refused` while a formula reads it or a selection is on it."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    named(review, name)
    return _save(review, actor, Draft(name, None, None), reason)


def copy_worksheet(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    from_review: int,
    name: str,
    with_values: bool = True,
    reason: str = "",
) -> Review:
    """Add a worksheet of another review, which the actor must be able to see. Selections on it stay behind."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    source = Review.objects.visible_to(actor).filter(pk=from_review).first()
    row = None if source is None else worksheets.current_worksheets(source).get(name)
    if source is None or row is None:
        raise Refused(f"Review {from_review} has no worksheet {name!r}, or you are not a member of it.")
    values = entered.of(source, row.worksheet)
    if not with_values:  # formulas may name its rows
        values = {row_name: {} for row_name in values}
    why = f"Copied from review {source.pk}, version {source.version}. {reason}"
    return _save(review, actor, _new_draft(review, row.worksheet, values), why, source=source)


def draft_of(review: Review, worksheet: exhibits.Worksheet, values: Values | None = None) -> Draft:
    """Without `values` it keeps those that it has, but for the columns that no longer take any."""
    worksheets.require_storable_texts(worksheet)
    if values is None:
        present = entered.of(review, worksheet)
        values = entered.within(worksheet, present)
        if values == present:
            return Draft(worksheet.name, worksheet, tables.current_tables(review).get(worksheet.exhibit_name))
    with refusing_bad_input():
        check_figure_count([(worksheet, len(values))])
    return Draft(worksheet.name, worksheet, entered.store(worksheet, values))


def try_out(review: Review, draft: Draft) -> Trial:
    """Calculate the review with the draft. `Refused` if the draft is what stops the calculation."""
    present = snapshots.take(review)
    before = results.load(results.current_run(review)) if review.calculation == "ready" else results.at_hand(present)
    inputs = _with_draft(present, snapshots.worksheets_of(review), draft)
    started = perf_counter()
    after = results.calculate(inputs)
    if errors := _errors_caused(before, after, draft):
        raise Refused(f"The review would not calculate with this change. {in_brief(errors)}", findings=errors)
    return Trial(before, after, inputs, perf_counter() - started)


def _with_draft(present: snapshots.Snapshot, current: list[exhibits.Worksheet], draft: Draft) -> snapshots.Snapshot:
    by_name = {worksheet.name: worksheet for worksheet in current}
    if draft.worksheet is None:
        del by_name[draft.name]
    else:
        by_name[draft.name] = draft.worksheet
    changed = snapshots.with_worksheets(present, list(by_name.values()))
    return snapshots.with_table(changed, draft.exhibit_name, draft.table)


def _errors_caused(before: exhibits.Result, after: exhibits.Result, draft: Draft) -> list[exhibits.Finding]:
    """A review that fails anyway, as while its tables are arriving, is refused only the faults of formulas."""
    errors = errors_in(after.findings)
    if not before.ok:
        known = errors_in(before.findings)
        errors = [error for error in errors if error not in known and _is_its_fault(error, draft)]
    # A selection that is left blank is only the effect of a fault in the worksheet, which should be read first.
    errors = sorted(errors, key=lambda error: error.table != draft.exhibit_name)
    return [replace(error, selection=None) for error in errors]


def _is_its_fault(error: exhibits.Finding, draft: Draft) -> bool:
    return error.table == draft.exhibit_name or error.code in ("formula-circle", "formula-limit")


def _save(review: Review, actor: User, draft: Draft, reason: str, *, source: Review | None = None) -> Review:
    """`source` is the review that it is copied from."""
    trial = try_out(review, draft)
    stored = runs.store_result(trial.after, review=review, seconds=trial.seconds)
    with changing(review_id=review.pk, actor=actor, seen_version=review.version) as change:
        change.stored_results[snapshots.input_hash(trial.inputs)] = stored
        if draft.worksheet is None:
            worksheets.remove(change, worksheets.current_worksheets(review)[draft.name], reason=reason)
        else:
            worksheets.put(change, draft.worksheet, reason=reason)
            if source is not None:
                change.record_copy_of(source, version=source.version, part=draft.worksheet.heading)
        old = tables.current_tables(review).get(draft.exhibit_name)
        if draft.table is None:
            if old is not None:
                tables.remove(change, old, reason=reason)
        elif old is None or (old.digest, old.findings) != (draft.table.digest, draft.table.findings):
            tables.put(change, draft.table, reason=reason)
    return change.review
