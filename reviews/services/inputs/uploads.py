"""Uploads with a preview: a worker reads the file, the analyst answers its questions, and only then is it stored."""

import os
import secrets
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import IO, Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet

import exhibits
from exhibits.inputs.worksheet import WORKSHEET_PREFIX
from exhibits.intake import ReadOptions, attempt_review, preview_review, preview_table
from exhibits.intake.base import limits
from exhibits.intake.updates.preview import preview_refusal
from reviews.errors import NotReady, Refused
from reviews.models import Review, Upload, User
from reviews.services.base import isolation, jobs, temp_files
from reviews.services.base.validation import refusing_bad_input, require_editor, require_storable
from reviews.services.calculation import snapshots
from reviews.services.editing.edit import MAX_REASON_LENGTH, changing, open_for_edit
from reviews.services.inputs import imports, staging, table_files, tables

AT_ONCE_BYTES = 256 * 1024
"""A file up to this size is read within the request, so that its preview never waits for a worker."""
Answers = Mapping[str, ReadOptions]


def visible_to(actor: User) -> QuerySet[Upload]:
    return Upload.objects.filter(Q(review=None) | Q(review__in=Review.objects.visible_to(actor)), sent_by=actor)


def byte_limit(kind: exhibits.ReviewType | None = None, table: str = "") -> int:
    """The largest file that can be sent for a table, or for a whole review."""
    own = limits.limits_of(kind.table(table)).file_bytes if kind and table else limits.ZIP_UNPACKED_BYTES
    return min(own, int(settings.MAX_UPLOAD_BYTES))


def send(
    *,
    actor: User,
    file: IO[bytes],
    filename: str,
    review_id: int | None = None,
    table: str = "",
    answers: Answers | None = None,
    reason: str = "",
) -> Upload:
    """Start reading one table of a review or, without `table`, a zip or an input workbook. No review changes."""
    review = None if review_id is None else Review.objects.visible_to(actor).get(pk=review_id)
    require_editor(actor)
    require_storable(reason, label="reason", max_length=MAX_REASON_LENGTH)
    if table and review is None:
        raise Refused("A single table needs a review to go into. Name one, or send a zip or an input workbook.")
    with refusing_bad_input():
        limit = byte_limit(snapshots.type_of(review) if review else None, table)
        limits.check_bytes(file.seek(0, os.SEEK_END), limit, "The file is", table)
    staging.clear_old()
    upload = Upload(sent_by=actor, review=review, table=table, filename=temp_files.plain_name(filename), reason=reason)
    upload.folder = secrets.token_hex(16)
    staging.hold(upload, staging.ORIGINAL, file)
    return _start(upload, answers or {})


def read_again(*, upload_id: int, actor: User, answers: Answers, reason: str | None = None) -> Upload:
    """A new reading of the same file with these answers, compared with the review as it now stands."""
    old = visible_to(actor).get(pk=upload_id)
    require_editor(actor)
    same = {name: getattr(old, name) for name in ("sent_by", "review", "table", "filename", "folder")}
    require_storable(reason or "", label="reason", max_length=MAX_REASON_LENGTH)
    return _start(Upload(**same, reason=old.reason if reason is None else reason), answers)


def _start(upload: Upload, answers: Answers) -> Upload:
    upload.answers = {table: options.to_json() for table, options in answers.items() if options.to_json()}
    with staging.held(upload, staging.ORIGINAL) as file:
        at_once = file.size <= AT_ONCE_BYTES
    with transaction.atomic():
        upload.save()
        if not at_once:
            jobs.submit(upload)
    if at_once:
        jobs.execute(Upload, upload.pk, run_job)
    upload.refresh_from_db()
    return upload


def answers_of(upload: Upload) -> dict[str, ReadOptions]:
    return {table: ReadOptions.from_json(written) for table, written in upload.answers.items()}


def run_job(upload: Upload, progress: jobs.Progress) -> None:
    """The worker's part. A fault in the file is no failure of the job: it is in the preview."""
    review = upload.review
    with staging.held(upload, staging.ORIGINAL) as file, temp_files.on_disk(file, upload.filename) as path:
        try:
            in_use = snapshots.to_engine(snapshots.take(review)) if review else None
            apart = partial(isolation.call, size=path.stat().st_size, progress=progress)
            if review and in_use and upload.table:
                options = tables.read_options(review, answers_of(upload).get(upload.table))
                in_use = tables.without_shared_rows(review, in_use, upload.table)
                preview, parsed = apart(_read_table, upload, path, options, in_use)
            else:
                preview, parsed = apart(_read_review, upload, path, in_use)
        except exhibits.InputError as error:
            preview, parsed = preview_refusal(error), None
        except isolation.ReaderDied as error:
            preview, parsed = preview_refusal(exhibits.InputError(error.message)), None
    jobs.finish(upload, preview=preview, parsed=parsed, review_version=review.version if review else None)
    if not Upload.objects.filter(folder=upload.folder).exists():  # discarded while it was being read
        staging.clear(upload.folder)


_Read = tuple[dict[str, Any], dict[str, Any] | None]


def _read_table(
    upload: Upload, path: Path, options: ReadOptions, in_use: exhibits.Review, progress: jobs.Progress
) -> _Read:
    kind = exhibits.review_type(in_use.type).with_worksheets(in_use.worksheets)
    read = table_files.read(
        path,
        kind.table(upload.table),
        options,
        replaces=in_use.tables.get(upload.table),
        previewed=True,
        progress=lambda share: progress(0.7 * share, "Reading"),
    )
    progress(0.8, "Adding up the totals")
    shown = preview_table(read.attempt, kind, in_use)
    parsed = None
    if read.attempt.table is not None:
        parsed = {"tables": [staging.hold_table(upload, read.attempt.table, read.joined)]}
    return {"ok": shown["ok"], "findings": [], "tables": [shown]}, parsed


def _read_review(upload: Upload, path: Path, in_use: exhibits.Review | None, progress: jobs.Progress) -> _Read:
    with attempt_review(
        path, exhibits.review_type, answers_of(upload), lambda share: progress(0.7 * share, "Reading")
    ) as attempt:
        if in_use and in_use.type != attempt.settings.kind.name:
            raise exhibits.InputError(imports.other_type(attempt.settings.kind.name, in_use.type))
        progress(0.8, "Adding up the totals")
        preview = preview_review(attempt, in_use)
        if not preview["ok"]:
            return preview, None
        opened = attempt.files_or_error()
        held = [staging.hold_table(upload, each, opened.files.get(name)) for name, each in opened.review.tables.items()]
    return preview, {"review": staging.as_json(opened.review, attempt.settings.kind), "tables": held}


def is_behind(upload: Upload, review: Review) -> bool:
    """Whether what it would replace has changed since the preview compared the two."""
    seen = upload.review_version
    if seen is None or not upload.table:
        return seen not in (None, review.version)
    since = Q(added_version__gt=seen) | Q(ended_version__gt=seen)
    if upload.table.startswith(WORKSHEET_PREFIX):  # it was read for the columns that the worksheet had then
        name = upload.table.removeprefix(WORKSHEET_PREFIX)
        if review.worksheets.filter(since, name=name).exists():
            return True
    return review.tables.filter(since, name=upload.table).exists()


def accept(*, upload_id: int, actor: User, seen_version: int = 0, reason: str | None = None) -> Review:
    """Store what was previewed. `seen_version` is that of the review that it goes into, if there is one."""
    upload = visible_to(actor).get(pk=upload_id)
    require_editor(actor)
    reason = upload.reason if reason is None else reason
    if not upload.finished:
        raise NotReady("The file is still being read. Try again when its preview is ready.")
    if upload.parsed is None:
        raise Refused("The file has faults, or questions that are not answered. Its preview lists them.")
    answers = answers_of(upload)
    source = tables.reason_with_answers(f"Imported from {upload.filename}.", answers)
    if upload.review_id is None:
        incoming = staging.incoming(upload, source)
        with transaction.atomic():
            # No version guards a new review, so a second click is stopped by finding the upload gone.
            if not Upload.objects.filter(folder=upload.folder).delete()[0]:
                raise Upload.DoesNotExist
            review = imports.create_from(actor=actor, incoming=incoming)
    else:
        edit: dict[str, Any] = {"review_id": upload.review_id, "actor": actor, "seen_version": seen_version}
        if is_behind(upload, open_for_edit(**edit)):
            raise NotReady("What this file would replace has changed since its preview. Have it read again.")
        if upload.table:
            (stored,) = staging.stored_tables(upload)
            with changing(**edit) as change:
                tables.require_room(change.review, stored)
                tables.put(change, stored, reason=tables.reason_with_answers(reason, answers))
            review = change.review
        else:
            incoming = staging.incoming(upload, source)
            review = imports.replace_inputs(**edit, incoming=incoming, filename=upload.filename, reason=reason)
    staging.clear(upload.folder)
    return review


def discard(*, upload_id: int, actor: User) -> None:
    staging.clear(visible_to(actor).get(pk=upload_id).folder)
