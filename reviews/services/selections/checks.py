"""A review's findings by weight, and accepting its checks."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from exhibits import Finding
from reviews.errors import NotReady, Refused
from reviews.models import Acceptance, Review, Run, User
from reviews.services.base.validation import require_valid
from reviews.services.calculation import results, snapshots
from reviews.services.editing.edit import changing


@dataclass(frozen=True)
class CheckStatus:
    finding: Finding
    acceptance: Acceptance | None = None


@dataclass
class Findings:
    """What the latest calculation found."""

    blocking: list[Finding] = field(default_factory=list)
    checks: list[CheckStatus] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)

    @property
    def open(self) -> list[Finding]:
        return [check.finding for check in self.checks if check.acceptance is None]

    @property
    def accepted(self) -> list[CheckStatus]:
        return [check for check in self.checks if check.acceptance is not None]

    def describe(self) -> dict[str, list[dict[str, str]]]:
        """What the audit trail keeps with an approval."""
        accepted = []
        for check in self.checks:
            if check.acceptance is not None:
                judgment = {"accepted_by": check.acceptance.added_by.username, "reason": check.acceptance.reason}
                accepted.append(_describe(check.finding) | judgment)
        return {"accepted_checks": accepted, "open_checks": [_describe(finding) for finding in self.open]}


def acceptances_of(review: Review) -> dict[str, Acceptance]:
    """Those in force by their keys, of checks and of judgments alike."""
    return {each.key: each for each in review.acceptances.current().select_related("added_by")}


def of(review: Review, acceptances: Mapping[str, Acceptance] | None = None) -> Findings:
    if acceptances is None:
        acceptances = acceptances_of(review)
    return _by_weight(results.findings(review), acceptances)


def of_each(reviews: Sequence[Review]) -> dict[int, Findings]:
    """As `of`, by the review's id, in two queries for any number of reviews."""
    acceptances: dict[int, dict[str, Acceptance]] = defaultdict(dict)
    for each in Acceptance.objects.filter(review__in=reviews, ended_version=None):
        acceptances[each.review_id][each.key] = each
    runs = Run.objects.filter(pk__in=[review.latest_run_id for review in reviews])
    found = {review.pk: Findings() for review in reviews}
    for review_id, stored in runs.values_list("review_id", "findings"):
        found[review_id] = _by_weight(snapshots.to_findings(stored), acceptances[review_id])
    return found


def _by_weight(findings: Iterable[Finding], acceptances: Mapping[str, Acceptance]) -> Findings:
    found = Findings()
    for finding in findings:
        if finding.weight == "blocks":
            found.blocking.append(finding)
        elif finding.weight == "check":
            found.checks.append(CheckStatus(finding, acceptances.get(finding.key)))
        else:
            found.notes.append(finding)
    return found


def accept_checks(*, review_id: int, actor: User, seen_version: int, keys: Sequence[str], reason: str) -> Review:
    """Record that these checks have been looked at and the figures stand. One that is accepted already is left so."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        chosen = _chosen(change.review, keys)
        if not reason.strip():
            raise Refused("The reason is empty. Say why the figures are right as they stand.")
        for check in chosen:
            if check.acceptance is None:
                acceptance = Acceptance(**change.stamp, key=check.finding.key, reason=reason.strip())
                require_valid(acceptance, "reason")
                acceptance.save()
                after = _describe(check.finding)
                change.record("check.accepted", subject=check.finding.code, after=after, reason=reason)
    return change.review


def reopen_checks(*, review_id: int, actor: User, seen_version: int, keys: Sequence[str], reason: str = "") -> Review:
    """Withdraw the acceptance of these checks. One that is open is left so."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        for check in _chosen(change.review, keys):
            if check.acceptance is not None:
                change.end([check.acceptance])
                before = _describe(check.finding)
                change.record("check.reopened", subject=check.finding.code, before=before, reason=reason)
    return change.review


def _chosen(review: Review, keys: Sequence[str]) -> list[CheckStatus]:
    results.current_run(review)
    if review.is_signed_off:
        raise NotReady("This review's checks stay as they were approved. Have it sent back, or change it, first.")
    if not keys:
        raise Refused("No check is chosen. Choose one or more first.")
    found = of(review)
    for finding in found.blocking:
        if finding.key in keys:
            raise Refused("A finding that blocks cannot be accepted. Follow its remedy.", findings=[finding])
    by_key = {check.finding.key: check for check in found.checks}
    if not by_key.keys() >= set(keys):
        raise Refused("The review has no such check; its numbers may have changed. Look at the checks again.")
    return [by_key[key] for key in dict.fromkeys(keys)]


def _describe(finding: Finding) -> dict[str, str]:
    return {"key": finding.key, "code": finding.code, "place": finding.place, "message": finding.message}
