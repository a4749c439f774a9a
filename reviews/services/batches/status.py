"""Where each state of a batch stands, as far as one user may see."""

import hashlib
import time
from dataclasses import dataclass, field
from typing import Literal

from django.db.models import Count, F, Max, Q, QuerySet

from exhibits import Finding
from reviews.models import Batch, BatchStep, Job, Review, Run, User
from reviews.services.calculation import snapshots
from reviews.services.selections import checks

CalculationStatus = Literal["pending", "failed", "out-of-date", "ready"]
CALCULATION_STATUSES: tuple[CalculationStatus, ...] = ("pending", "failed", "out-of-date", "ready")


@dataclass(frozen=True)
class State:
    name: str
    review: Review | None
    """None for a folder that is not yet a review, or could not be made one."""
    step: BatchStep | None
    """The step that is under way, or whose failure still holds."""
    found: checks.Findings = field(default_factory=checks.Findings)
    """What its review's latest calculation found."""

    @property
    def blocked(self) -> bool:
        """It has figures, but they cannot be approved."""
        return self.standing == "ready" and bool(self.found.blocking)

    @property
    def open_checks(self) -> int:
        return len(self.found.open) if self.standing == "ready" else 0

    @property
    def standing(self) -> CalculationStatus:
        if self.step is not None:
            return "failed" if self.step.finished else "pending"
        assert self.review is not None
        calculation = self.review.calculation
        return "out-of-date" if calculation != "pending" and self.review.shared_tables_changed else calculation

    @property
    def run(self) -> Run | None:
        """The run whose changes are shown. Only a state that is ready shows any."""
        return self.review.good_run if self.review and self.standing == "ready" else None

    @property
    def job(self) -> Job | None:
        return self.step or (self.review.latest_run if self.review else None)

    @property
    def error(self) -> str:
        return self.job.error if self.job and self.standing == "failed" else ""

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Of a failed step. A failed calculation's are its review's."""
        return snapshots.to_findings(self.step.findings if self.step else ())


@dataclass(frozen=True)
class Overview:
    batch: Batch
    states: list[State]

    @property
    def counts(self) -> dict[str, int]:
        statuses = [state.standing for state in self.states]
        return {status.replace("-", "_"): statuses.count(status) for status in CALCULATION_STATUSES}

    @property
    def finished(self) -> int:
        return len(self.states) - self.counts["pending"]

    @property
    def progress(self) -> float:
        """A state's step is half of its work, and its run the other."""
        left = sum(1 if state.step else 0.5 for state in self.states if state.standing == "pending")
        return 1 - left / len(self.states) if self.states else 1

    @property
    def waiting(self) -> bool:
        """Work is queued and none has lately been under way: the queue is down, or no worker is free."""
        pending = [state.job for state in self.states if state.standing == "pending" and state.job]
        return bool(pending) and all(job.waiting for job in pending)

    @property
    def stamp(self) -> str:
        """Changes whenever the table would, so that an open page is sent only news."""
        rows = [(each.name, each.standing, each.review and each.review.version) for each in self.states]
        return hashlib.sha256(repr((self.batch.version, self.progress, self.waiting, rows)).encode()).hexdigest()[:16]

    @property
    def any_refused(self) -> bool:
        """Some review could not take the shared rows."""
        return any(state.review and state.findings for state in self.states)


def overview(batch: Batch, user: User) -> Overview:
    """The reviews of which the user is a member and, for those who manage the batch, the folders still to be read."""
    latest = batch.steps.values("review_id", "folder").annotate(last=Max("pk")).values("last")
    # Steps are read first: one that ends in between is then seen as pending, and never its old figures as current.
    steps = list(BatchStep.objects.filter(pk__in=latest).exclude(status=Job.Status.DONE))
    of_review = {step.review_id: step for step in steps}
    states = []
    reviews = list(Review.objects.visible_to(user).filter(batch=batch).with_runs())
    found = checks.of_each(reviews)
    for review in reviews:
        step = of_review.get(review.pk)
        holds = step is not None and (not step.finished or review.shared_tables_changed)
        states.append(State(review.state or review.title, review, step if holds else None, found[review.pk]))
    if batch.can_be_managed_by(user):
        named = {state.name.casefold() for state in states}
        folders = [step for step in steps if step.review_id is None and step.folder.casefold() not in named]
        recent = [step for step in folders if not step.finished or step.batch_version == batch.import_version]
        states += [State(step.folder, None, step) for step in recent]
    return Overview(batch, sorted(states, key=lambda state: (state.name.casefold(), getattr(state.review, "pk", 0))))


def wait(batch: Batch, user: User, *, seconds: float) -> Overview:
    """The overview, once no state is pending or this long has passed."""
    deadline = time.monotonic() + seconds
    while (seen := overview(batch, user)).counts["pending"] and time.monotonic() < deadline:
        time.sleep(0.25)
    return seen


def listed(user: User) -> QuerySet[Batch]:
    """The user's batches, each with the number of `reviews_seen` by them and how many of those are `out_of_date`."""
    seen = Q(reviews__in=Review.objects.visible_to(user).values("pk"))
    unfiled = [status for status in Review.Status.values if status != Review.Status.FILED]
    behind = Q(reviews__batch_version__lt=F("tables_version"), reviews__status__in=unfiled)
    batches = Batch.objects.visible_to(user).select_related("owner").order_by("-updated_at", "-id")
    return batches.annotate(
        reviews_seen=Count("reviews", filter=seen), out_of_date=Count("reviews", filter=seen & behind)
    )
