"""The checklist of a review's judgments, and accepting one as computed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from exhibits.figures.ranking import FILED, INDICATED
from exhibits.guide.checklist import Item, checklist, swings
from reviews.errors import NotReady, Refused
from reviews.models import Acceptance, Review, Run, User
from reviews.services.base.validation import require_valid
from reviews.services.calculation import adhoc, results
from reviews.services.editing.edit import changing, open_for_edit
from reviews.services.next_review import what_matters
from reviews.services.selections.checks import acceptances_of

_FORMAT = "checklist 1"
State = Literal["selected", "accepted", "open"]


@dataclass(frozen=True)
class Status:
    item: Item
    acceptance: Acceptance | None = None
    swings: dict[str, float] = field(default_factory=dict)
    """By column of the summary, how far its alternatives could move the overall change. Only `ranked` has these."""

    @property
    def state(self) -> State:
        if self.item.is_selected:
            return "selected"
        return "accepted" if self.acceptance else "open"


@dataclass
class Tally:
    selected: int = 0
    accepted: int = 0
    open: int = 0

    def __str__(self) -> str:
        return f"{self.open} open, {self.accepted} accepted as computed, {self.selected} selected"


def of(review: Review, acceptances: Mapping[str, Acceptance] | None = None) -> list[Status]:
    """Of the figures on view, in the order of the steps."""
    if review.good_run is None:
        return []
    if acceptances is None:
        acceptances = acceptances_of(review)
    return [Status(item, acceptances.get(item.key)) for item in _items(review.good_run)]


def _items(run: Run) -> list[Item]:
    return adhoc.remembered((_FORMAT, str(run.document)), lambda: checklist(results.load(run)))


def ranked(review: Review, user: User) -> list[Status]:
    """By effect on the filed change, then on the indicated: a selected change can hide all that comes before it."""
    statuses = of(review)
    items = [status.item for status in statuses]
    result = results.load(results.current_run(review))
    by_measure = {}
    for measure in (FILED, INDICATED):
        if result.total(measure) is not None:
            by_measure[measure] = swings(items, what_matters.ranking(review, user, measure))
    measured = []
    for status in statuses:
        key = status.item.key
        own = {measure: found[key] for measure, found in by_measure.items() if key in found}
        measured.append(replace(status, swings=own))
    return sorted(measured, key=_rank)


def _rank(status: Status) -> tuple[float, float]:
    return -round(status.swings.get(FILED, 0), 9), -round(status.swings.get(INDICATED, 0), 9)


def tally(statuses: Iterable[Status]) -> Tally:
    states = [status.state for status in statuses]
    return Tally(states.count("selected"), states.count("accepted"), states.count("open"))


def tally_by_exhibit(statuses: Iterable[Status]) -> dict[str, Tally]:
    groups: dict[str, list[Status]] = {}
    for status in statuses:
        groups.setdefault(status.item.exhibit, []).append(status)
    return {group: tally(own) for group, own in groups.items()}


def accept(*, review_id: int, actor: User, seen_version: int, keys: Sequence[str], reason: str) -> Review:
    """Record that these judgments stand as computed. One that is accepted already is left so."""
    chosen = _chosen(open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version), keys)
    if not reason.strip():
        raise Refused("The reason is empty. Say why the computed values are right.")
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        for status in chosen:
            if status.state == "open":
                acceptance = Acceptance(**change.stamp, key=status.item.key, reason=reason.strip())
                require_valid(acceptance, "reason")
                acceptance.save()
                after = _describe(status.item)
                change.record("judgment.accepted", subject=status.item.address, after=after, reason=reason)
    return change.review


def reopen(*, review_id: int, actor: User, seen_version: int, keys: Sequence[str]) -> Review:
    """Withdraw the acceptance of these judgments. One that is open is left so."""
    chosen = _chosen(open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version), keys)
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        for status in chosen:
            if status.acceptance is not None:
                change.end([status.acceptance])
                change.record("judgment.reopened", subject=status.item.address, before=_describe(status.item))
    return change.review


def _chosen(review: Review, keys: Sequence[str]) -> list[Status]:
    results.current_run(review)
    if review.is_signed_off:
        raise NotReady("This review's judgments stay as they were approved. Have it sent back, or change it, first.")
    if not keys:
        raise Refused("No judgment is chosen. Tick one or more first.")
    by_key = {status.item.key: status for status in of(review) if status.state != "selected"}
    if not by_key.keys() >= set(keys):
        raise Refused("A judgment has changed since you saw it. Look at its value again.")
    return [by_key[key] for key in dict.fromkeys(keys)]


def _describe(item: Item) -> dict[str, str]:
    return {"key": item.key, "label": item.label, "text": item.text}
