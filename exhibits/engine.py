"""Loading a review and calculating it."""

import logging
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from exhibits.checks import GENERAL_CHECKS
from exhibits.figures.findings import FAULTS, Failures, Finding, InputError, errors_in, heaviest_first
from exhibits.figures.memory import collector_paused
from exhibits.figures.reads import Recording, for_findings, recorded_in
from exhibits.figures.result import Heading, Result
from exhibits.formulas.passes import Passes
from exhibits.inputs.assumption_spec import ALL
from exhibits.inputs.cache import Cache, MemoryCache
from exhibits.inputs.calculation import Calculation, Progress
from exhibits.inputs.review import Review, ReviewType
from exhibits.intake import read_review
from exhibits.intake.reconcile.spellings import aligned, with_selections_respelled
from exhibits.intake.reconcile.year_ends import pin_year_ends
from exhibits.registry import review_type

logger = logging.getLogger(__name__)
logger.addHandler(logging.NullHandler())
_process_cache = MemoryCache()


def load(path: str | os.PathLike[str]) -> Review:
    """Read a review folder, a zip of one, or an input workbook. Raises `InputError` with all that is wrong."""
    return read_review(Path(path), review_type)


def calculate(review: Review, *, cache: Cache | None = None, progress: Progress | None = None) -> Result:
    """Calculate a review. Faults in its input come back as findings, not as exceptions."""
    try:
        review.check_worksheets()
        kind = review_type(review.type).with_worksheets(review.worksheets)
    except InputError as error:
        return Result(Heading(review.type, review.type, review.title), {}, error.findings)
    passes = Passes()
    given = review
    while True:
        recording = Recording(review.digest_without_selections())
        calculation = Calculation(review, kind, _process_cache if cache is None else cache, progress)
        with collector_paused(), recorded_in(recording):
            last = _run(calculation, passes)
        if last is None:
            continue
        addresses = (figure.address for exhibit in calculation.exhibits.values() for figure in exhibit.figures())
        if (respelled := with_selections_respelled(review, calculation.matched, addresses)) is review:
            break
        review, passes = respelled, Passes()
    read = [*calculation.review.findings, *(finding for table in review.tables.values() for finding in table.findings)]
    findings = heaviest_first([*last, *read, *calculation.findings])
    result = Result(
        _heading(review, kind),
        calculation.exhibits,
        tuple(findings),
        calculation.selections,
        tuple(dict.fromkeys(calculation.checks)),
        page_ranges=tuple(calculation.page_ranges),
        # A replay knows nothing of selections whose addresses had to be respelled.
        recording=recording if review is given else None,
    )
    calculation.release_exhibits()
    if result.ok:
        return result
    reached = frozenset(each.address for each in result.all_figures())
    return replace(result, exhibits={}, checks=(), page_ranges=(), recording=None, reached=reached)


def _run(calculation: Calculation, passes: Passes) -> list[Finding] | None:
    """Make one pass, and return its errors. None if formulas that read ahead call for another."""
    passes.begin(calculation)
    failure = _read(calculation)
    if not failure:
        failure = _errors_of(_build, calculation)
        # Even a review that has stopped gets its worksheets, since one of them may supply what it lacks.
        in_worksheets = _errors_of(passes.add_worksheets, calculation)
        failure = failure or in_worksheets
    errors = passes.end(failure)
    if errors is None:
        return None
    return errors or _errors_of(_check, calculation)


def _read(calculation: Calculation) -> list[Finding]:
    try:
        calculation.progress(0, "Reading the data")
        calculation.review = aligned(calculation.review, calculation.review_type)
        calculation.read_inputs()
        pin_year_ends(calculation)
    except InputError as error:
        return list(error.findings)
    return []


def _errors_of(step: Callable[[Calculation], list[Finding] | None], calculation: Calculation) -> list[Finding]:
    try:
        return step(calculation) or []
    except InputError as error:
        # A mistyped key is the likely cause of an assumption that is missing.
        missing = error.findings[0].column if error.findings[0].table == "assumptions" else ""
        return [*calculation.assumptions.unknown_keys(calculation.names_in_data(), holding=missing), *error.findings]
    except FAULTS as error:
        logger.exception("A calculation stopped on a fault of the engine")
        message = f"The calculation stopped on input that it does not provide for ({type(error).__name__}: {error})."
        remedy = "Look at the tables that changed last, and report this fault with the review folder."
        return [Finding(message, remedy, code="engine-fault")]


def _build(calculation: Calculation) -> None:
    """Run the review's type. If segments fail, one `InputError` carries the errors of them all."""
    failures = calculation.failures = Failures()
    try:
        calculation.review_type.calculate(calculation)
    except (InputError, *FAULTS):
        # Once a segment has failed, a step that needs them all is bound to stop, and that is no news.
        if not failures.errors:
            raise
    if failures.errors:
        raise InputError.of(failures.errors)


def _check(calculation: Calculation) -> list[Finding]:
    """Look over the finished exhibits."""
    assumptions = calculation.assumptions
    for key, row in assumptions.exhibit.rows.items():
        assumptions.exhibit.rows[key] = replace(row, label="All" if key == ALL else calculation.name(key))
    errors = errors_in([*assumptions.unknown_keys(calculation.names_in_data()), *calculation.unmatched()])
    if errors:
        return errors
    with for_findings():
        for check in GENERAL_CHECKS:
            check(calculation)
    return []


def _heading(review: Review, kind: ReviewType) -> Heading:
    effective_date = str(review.assumptions.get(ALL, {}).get("effective_date", ""))
    title = review.title or kind.title
    return Heading(kind.name, kind.title, title, review.state, review.filing, review.source, effective_date)
