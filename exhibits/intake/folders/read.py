"""Whole reviews: a folder, a zip of one, or an input workbook."""

import tempfile
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from exhibits.figures.findings import Finding, InputError, errors_in
from exhibits.inputs.review import Review, name_remedy
from exhibits.intake.base.options import ReadOptions
from exhibits.intake.columns.codes import squashed
from exhibits.intake.folders import archive
from exhibits.intake.folders.review_toml import FILE_NAME, FindType, Settings, read_settings
from exhibits.intake.folders.workbook.read import workbook_settings, workbook_tables
from exhibits.intake.formats.excel import OLE, ZIP, Book
from exhibits.intake.tables import Attempt, attempt_file

Progress = Callable[[float], None]


@dataclass(frozen=True)
class ReviewFiles:
    """A review, and the file that each of its tables was read from, unless all came from one workbook."""

    review: Review
    files: dict[str, Path]
    options: dict[str, ReadOptions] = field(default_factory=dict)
    """By table, the answers that its file was read with."""


@dataclass
class ReviewAttempt:
    """All that came of reading a review, whether or not it can be used."""

    settings: Settings
    tables: dict[str, Attempt]
    files: dict[str, Path]

    @property
    def findings(self) -> list[Finding]:
        return [*self.settings.faults, *(each for table in self.tables.values() for each in table.reading.findings)]

    def files_or_error(self) -> ReviewFiles:
        if errors_in(self.findings):
            raise InputError.of([*errors_in(self.findings), *(f for f in self.settings.faults if f.level != "error")])
        tables = {name: attempt.table_or_error() for name, attempt in self.tables.items()}
        review = replace(self.settings.review, tables=tables, findings=tuple(self.settings.faults))
        review.check_worksheets()
        return ReviewFiles(review, self.files, {name: each.reading.options for name, each in self.tables.items()})


@contextmanager
def open_review(path: Path, find_type: FindType) -> Iterator[ReviewFiles]:
    """Read a folder, a zip of one or an input workbook. Its files last as long as the block runs."""
    with attempt_review(path, find_type) as attempt:
        yield attempt.files_or_error()


def read_review(path: Path, find_type: FindType) -> Review:
    with open_review(path, find_type) as opened:
        return opened.review


@contextmanager
def attempt_review(
    path: Path, find_type: FindType, answers: dict[str, ReadOptions] | None = None, progress: Progress | None = None
) -> Iterator[ReviewAttempt]:
    """As `open_review`, but the faults of its parts are kept. ``answers`` join the review's own reading options."""
    with tempfile.TemporaryDirectory() as scratch:
        try:
            attempt = _attempt(path, Path(scratch), find_type, answers or {}, progress or (lambda share: None))
        except OSError as error:
            message = f"'{Path(error.filename or path).name}' cannot be opened: {error.strerror}."
            raise InputError(message, "Give the path of a review folder, a zip of one, or an input workbook.") from None
        yield attempt


def _attempt(
    path: Path, scratch: Path, find_type: FindType, answers: dict[str, ReadOptions], progress: Progress
) -> ReviewAttempt:
    if not path.is_dir():
        with path.open("rb") as file:
            start = file.read(4)
        if path.name.lower() == FILE_NAME:
            path = path.parent
        elif start == OLE or (start == ZIP and archive.is_workbook(path)):
            return _attempt_workbook(Book(path), find_type, answers, progress)
        elif start not in (ZIP, b"PK\x05\x06"):
            message = "The file is neither a zip of a review folder nor an input workbook."
            raise InputError(message, "To upload a single table, choose the table first.")
        else:
            archive.unpack(path, scratch)
            path = scratch
    found = _child(path, FILE_NAME)
    if found is None:
        raise InputError(f"The folder has no {FILE_NAME}.", "Give the folder that holds it and the folder data.")
    settings = read_settings(found, find_type)
    settings.add_answers(answers)
    files = _data_files(path, settings)
    _report_idle_options(settings, files)
    return ReviewAttempt(settings, _read_files(files, settings, progress), files)


def _attempt_workbook(
    book: Book, find_type: FindType, answers: dict[str, ReadOptions], progress: Progress
) -> ReviewAttempt:
    settings = workbook_settings(book, find_type)
    settings.add_answers(answers)
    tables = {}
    for name, attempt in workbook_tables(book, settings):
        tables[name] = attempt
        progress(len(tables) / len(book.names))
    _report_idle_options(settings, tables)
    return ReviewAttempt(settings, tables, {})


def _report_idle_options(settings: Settings, tables: Collection[str]) -> None:
    """Name the reading options that no file of a whole review can use."""
    for name, options in settings.reading.items():
        if name not in tables and options.to_json():
            message = f"The reading options for '{name}' have no effect: the review has no file for that table."
            remedy = "Add the file, or remove the options."
        elif options.merge:
            message = "The reading option merge has no effect: a whole review has only its own rows."
            remedy = "Remove the option, and upload that table by itself to merge it."
        elif options.others == "keep" and settings.kind.table(name).wide:
            message = 'The reading option others = "keep" has no effect: a whole review has only its own triangles.'
            remedy = "To keep the triangles in use, upload this file by itself on the table's page."
        else:
            continue
        settings.faults.append(Finding(message, remedy, "warning", code="option-not-used", table=name))


def _child(folder: Path, name: str) -> Path | None:
    return next((each for each in sorted(folder.iterdir()) if each.name.lower() == name), None)


def _data_files(folder: Path, settings: Settings) -> dict[str, Path]:
    """The file of each table. Any other file that may have been meant as data draws a warning."""
    names = {squashed(spec.name): spec.name for spec in settings.kind.tables}
    data = _child(folder, "data")
    files: dict[str, Path] = {}

    def pass_over(file: Path, why: str, remedy: str) -> None:
        message = f"'{file.relative_to(folder).as_posix()}' is not read: {why}."
        settings.faults.append(Finding(message, remedy, "warning", code="file-not-read"))

    for file in sorted(data.iterdir()) if data and data.is_dir() else []:
        name = names.get(squashed(file.stem))
        if archive.is_litter(PurePosixPath(file.name)):
            continue
        if name is None or file.is_dir():
            why = f"a review of type '{settings.kind.name}' has no table '{file.name if file.is_dir() else file.stem}'"
            pass_over(file, why, name_remedy(file.stem, names.values()))
        elif (first := files.setdefault(name, file)) != file:
            message = f"Both '{first.name}' and '{file.name}' hold this table."
            settings.faults.append(Finding(message, "Remove one of them.", table=name))
    for file in sorted(folder.iterdir()):
        if file.is_file() and squashed(file.stem) in names:
            pass_over(file, "it is outside the folder data", "Move it there.")
    return files


def _read_files(files: dict[str, Path], settings: Settings, progress: Progress) -> dict[str, Attempt]:
    sizes = {name: file.stat().st_size + 1 for name, file in files.items()}
    attempts: dict[str, Attempt] = {}

    def read(name: str, options: ReadOptions) -> Attempt:
        done, total = sum(sizes[each] for each in attempts if each != name), sum(sizes.values())
        spec = settings.kind.table(name)
        return attempt_file(files[name], spec, options, lambda share: progress((done + share * sizes[name]) / total))

    for name in files:
        attempts[name] = read(name, settings.options(name))
    for name, attempt in list(attempts.items()):
        if mark := _mark_of_the_others(attempt, list(attempts.values())):
            attempts[name] = read(name, attempt.reading.options.answer("decimal", mark))
            message = f"The file does not show its decimal mark. It is read with a {mark}, like the folder's others."
            remedy = attempt.reading.how_to_answer("decimal", attempt.reading.questions["decimal"].choices)
            settings.faults.append(Finding(message, remedy, "warning", code="decimal-mark-assumed", table=name))
    return attempts


def _mark_of_the_others(attempt: Attempt, attempts: list[Attempt]) -> str:
    """For a file that cannot tell 1.234 from 1,234, the decimal mark that all files saved like it agree on."""
    reading = attempt.reading
    question = reading.questions.get("decimal")
    if question is None or question.answer or +reading.marks or not reading.delimiter:
        return ""
    marks = {mark for each in attempts if each.reading.delimiter == reading.delimiter for mark in +each.reading.marks}
    return marks.pop() if len(marks) == 1 and marks != {question.assumed} else ""
