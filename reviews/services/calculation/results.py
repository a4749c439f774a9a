"""From inputs or a run to the engine's `Result`. Results are shared between threads: never change one."""

import hashlib
import logging
from functools import cache
from importlib.metadata import entry_points, version
from pathlib import Path

import exhibits
from exhibits.figures.explain import figures_at as figures_at
from exhibits.figures.serialization import UnknownFormat
from exhibits.inputs.calculation import Progress
from exhibits.registry import ENTRY_POINT_GROUP
from reviews.errors import DamagedFigures, DamagedFile, NotReady
from reviews.models import Review, Run
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import documents, snapshots
from reviews.services.calculation.disk_cache import StoredReductions
from reviews.services.calculation.recent import Recent

logger = logging.getLogger(__name__)

recent = Recent(most=24, most_of_a_review=3)


@cache
def engine_version() -> str:
    """The release, and a hash of all the code that figures depend on. Figures are reused only under an equal one."""
    root, digest = Path(exhibits.__file__).parent, hashlib.sha256()
    for path in sorted(root.rglob("*.py")):
        digest.update(path.read_bytes())
    plugins = [(point.value, point.dist and point.dist.version) for point in entry_points(group=ENTRY_POINT_GROUP)]
    digest.update(repr([sorted(plugins), *map(version, ("numpy", "pandas", "scipy"))]).encode())
    return f"{exhibits.__version__}+{digest.hexdigest()[:12]}"


def calculate(snapshot: snapshots.Snapshot, *, progress: Progress | None = None) -> exhibits.Result:
    """Calculate here and now, storing no run. Asking again for the same inputs costs nothing."""

    def afresh() -> exhibits.Result:
        with refusing_bad_input():
            review = snapshots.to_engine(snapshot)
        return exhibits.calculate(review, cache=StoredReductions(engine_version()), progress=progress)

    return recent.get(key_of(snapshot), afresh)


def at_hand(snapshot: snapshots.Snapshot) -> exhibits.Result:
    """The result of these inputs: from memory, else from a run that had them, else calculated."""
    key = key_of(snapshot)
    if recent.peek(key) is None and (twin := stored_twin(snapshots.input_hash(snapshot))):
        return read(str(twin.document), key=key)
    return calculate(snapshot)


def stored_twin(input_hash: str) -> Run | None:
    """A run whose stored figures are those that this engine gives for the inputs."""
    twins = Run.objects.filter(input_hash=input_hash, engine_version=engine_version())
    twin = twins.exclude(document="").defer("inputs").first()
    return twin if twin and documents.is_intact(str(twin.document)) else None


def key_of(snapshot: snapshots.Snapshot) -> str:
    """What `recent` keeps its result under."""
    return f"{engine_version()}/{snapshots.input_hash(snapshot)}"


def load(run: Run) -> exhibits.Result:
    """The figures of a run that is done, exactly as they were calculated."""
    try:
        if run.full_document:
            return read(str(run.full_document), key=str(run.full_document))
        return read(str(run.document), key=f"{run.engine_version}/{run.input_hash}")
    except DamagedFile as error:
        logger.error("The figures of %s cannot be opened. %s", run, error.message)
        raise DamagedFigures(review_id=run.review_id, version=run.review.version) from error


def read(document: str, *, key: str) -> exhibits.Result:
    """The figures of a stored document, unless `recent` has them under this key."""
    try:
        return recent.get(key, lambda: documents.read(document))
    except UnknownFormat as error:
        raise NotReady(str(error)) from error


def shown(review: Review) -> exhibits.Result | None:
    """The figures on view: those of the last good run. Say so if `review.out_of_date`."""
    return load(review.good_run) if review.good_run else None


def current_run(review: Review) -> Run:
    """The run with the figures of the present inputs, or `NotReady`."""
    if review.calculation == "pending":
        raise NotReady("The review is still being calculated. Try again when it is ready.")
    if review.calculation == "failed":
        assert review.latest_run is not None
        raise NotReady(f"The review could not be calculated. {review.latest_run.error}", findings=findings(review))
    assert review.good_run is not None
    return review.good_run


def final_run(review: Review) -> Run:
    """As `current_run`, for a use that cannot be marked as out of date: a file, a comparison, the next review."""
    run = current_run(review)
    if review.shared_tables_changed:
        raise NotReady(
            "The shared tables of this review's batch have changed. Recalculate it, "
            "or take it out of the batch to use it as it stands."
        )
    return run


def findings(review: Review) -> tuple[exhibits.Finding, ...]:
    """The errors and warnings of the latest run. Their `selection` is a place among `review.selections.current()`."""
    run = review.latest_run
    if run is None or not run.finished:
        return ()
    found = snapshots.to_findings(run.findings)
    return (exhibits.Finding(run.error),) if run.error and not found else found


def computed_at(result: exhibits.Result, address: str) -> dict[str, float | None]:
    """What the figures at an address compute to before selections."""
    return {figure.address: figure.computed for figure in figures_at(result, address)}
