"""Draft, in review, approved: submitting a review, sending it back, and approving it."""

from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import PermissionDenied

import exhibits
from exhibits import Finding
from exhibits.figures.findings import of_weight
from exhibits.render import narrative
from reviews.errors import NotReady, Refused
from reviews.models import Approval, AuditEvent, Review, Role, User
from reviews.services.calculation import in_full, results
from reviews.services.editing import approval_rules
from reviews.services.editing.edit import changing, open_for_edit
from reviews.services.filing import disclosure, document_data
from reviews.services.filing.narrative import broken_placeholders
from reviews.services.filing.stated_lines import StatedLine, stated_lines
from reviews.services.next_review import roll_forward
from reviews.services.selections import checks, confirmations

Status = Review.Status


@dataclass(frozen=True)
class Blocker:
    kind: str
    """One of `BLOCKER_KINDS`."""
    message: str
    remedy: str
    finding: Finding | None = None
    """The calculation's own, for the kind ``finding``."""

    def as_finding(self) -> Finding:
        return self.finding or Finding(self.message, self.remedy, code="not-approvable")


BLOCKER_KINDS = ("pending", "errors", "stale", "unconfirmed", "carried-over", "placeholder", "finding")


@dataclass
class SignOffStatus:
    """Where a review's sign-off stands, for one user."""

    review: Review
    user: User

    @cached_property
    def approval(self) -> Approval | None:
        return approval_rules.in_force(self.review)

    @cached_property
    def details(self) -> document_data.Details:
        """What this user sees, and would approve."""
        return disclosure.for_reader(self.review, self._whole_details, self.user)

    @cached_property
    def _whole_details(self) -> document_data.Details:
        return document_data.present(self.review)

    @property
    def hides_revisions(self) -> bool:
        """Whether an earlier review that this user cannot open has revisions, which their approval would leave out."""
        return self.details != self._whole_details

    @cached_property
    def authors(self) -> list[User]:
        return approval_rules.authors(self.review)

    @cached_property
    def findings(self) -> checks.Findings:
        return checks.of(self.review)

    @cached_property
    def stated_lines(self) -> list[StatedLine]:
        if self.review.calculation != "ready":
            return []
        return stated_lines(results.load(results.current_run(self.review)))

    @cached_property
    def blockers(self) -> list[Blocker]:
        return [] if self.approval else _blockers(self.review, self.details)

    @property
    def fingerprint(self) -> str:
        """Of what would be approved. Empty without current figures."""
        ready = self.review.calculation == "ready"
        return document_data.fingerprint(results.current_run(self.review), self.details) if ready else ""

    @property
    def history_has_moved(self) -> bool:
        """The prior review or its filings have changed since the approval, which takes no write to this review."""
        if self.approval is None:
            return False
        as_it_would_be = disclosure.for_reader(self.review, self._whole_details, self.approval.approver)
        return not document_data.same_wording(self.approval.details, as_it_would_be)

    @cached_property
    def works_alone(self) -> bool:
        others = User.objects.filter(is_active=True).exclude(role=Role.VIEWER).exclude(pk=self.user.pk)
        return self.user.can_edit and not others.exists()

    @property
    def may_judge(self) -> bool:
        return self.user.can_approve or self.works_alone

    @property
    def why_not_the_user(self) -> str:
        """Why this user may not approve, or nothing if they may."""
        if not self.may_judge:
            return "Only an approver or an admin can approve a review."
        if self.user in self.authors and not self.works_alone:
            return "You have changed this review, so another approver has to approve it."
        return ""

    @cached_property
    def approvers(self) -> list[User]:
        """Those who can see the review and have not changed it."""
        able = User.objects.filter(is_active=True, role__in=(Role.APPROVER, Role.ADMIN))
        members = set(self.review.memberships.values_list("user_id", flat=True))
        seeing = [each for each in able if self.review.open_to_all or each.is_admin or each.pk in members]
        return [each for each in seeing if each not in self.authors]

    @property
    def omissions(self) -> list[str]:
        """What a filing usually has and this one lacks. They block nothing."""
        result, said = results.shown(self.review), document_data.to_engine(self.details)
        usual = {
            "organisation": said.organisation,
            "effective date": narrative.facts(result, said)["effective_date"] if result else said.effective_date,
            "rule of application": said.rule_of_application,
            "responsible actuary": said.actuary.name,
            "actuary's statement": said.actuary.statement,
        }
        return [name for name, value in usual.items() if not value]

    @cached_property
    def history(self) -> list[AuditEvent]:
        return list(self.review.events.filter(action__regex=r"^(sign-off|filing)\.").exclude(action="filing.requested"))


def submit(*, review_id: int, actor: User, seen_version: int, comment: str = "") -> Review:
    """Hand a draft to the approvers. It can still be edited, and stays in review if it is."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        require_status(change.review, Status.DRAFT, doing="submitted")
        change.review.status = Status.IN_REVIEW
        before, after = {"status": Status.DRAFT}, {"status": Status.IN_REVIEW}
        change.record("sign-off.submitted", before=before, after=after, reason=comment)
    return change.review


def send_back(*, review_id: int, actor: User, seen_version: int, comment: str) -> Review:
    """Make it a draft again, ending its approval if it has one."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        review = change.review
        if not SignOffStatus(review, actor).may_judge:
            raise PermissionDenied("Only an approver or an admin can send a review back.")
        require_status(review, Status.IN_REVIEW, Status.APPROVED, doing="sent back")
        if not comment.strip():
            raise Refused("The comment is empty. Say what has to change.")
        before = {"status": review.status}
        approval_rules.end(review, version=change.version)
        change.record("sign-off.sent-back", before=before, after={"status": review.status}, reason=comment)
    return change.review


def approve(*, review_id: int, actor: User, seen_version: int, fingerprint: str, comment: str = "") -> Review:
    """Approve the figures and the wording that `fingerprint` stands for, if they are still the review's."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    _require_approvable(SignOffStatus(review, actor))
    in_full.confirm(results.current_run(review))
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        review, status = change.review, SignOffStatus(change.review, actor)
        run, own_work = results.current_run(review), actor in status.authors
        if fingerprint != status.fingerprint:
            raise NotReady("The figures or the wording are not those that you saw. Look at them again, then approve.")
        Approval.objects.create(review=review, run=run, details=status.details, approver=actor, own_work=own_work)
        review.status = Status.APPROVED
        after = {"status": review.status, "run": run.pk, "fingerprint": fingerprint, "own_work": own_work}
        after |= status.findings.describe()
        said = "Approved by its own author, as the only user of this install. " if own_work else ""
        before = {"status": Status.IN_REVIEW.value}
        change.record("sign-off.approved", before=before, after=after, reason=said + comment)
    return change.review


def require_status(review: Review, *allowed: Review.Status, doing: str) -> None:
    if review.status not in allowed:
        remedies = {
            Status.DRAFT: "It is a draft: submit it for review first.",
            Status.IN_REVIEW: "It is in review, and waits for an approver.",
            Status.APPROVED: "It is approved already.",
            Status.FILED: "It is filed. To amend the filing, change the review and have it approved again.",
        }
        raise NotReady(f"This review cannot be {doing} now. {remedies[Status(review.status)]}")


def _require_approvable(status: SignOffStatus) -> None:
    if status.why_not_the_user:
        raise PermissionDenied(status.why_not_the_user)
    require_status(status.review, Status.IN_REVIEW, doing="approved")
    if findings := [each.as_finding() for each in status.blockers]:
        raise NotReady(f"This review cannot be approved yet. {findings[0].message}", findings=findings)


def _blockers(review: Review, details: document_data.Details) -> list[Blocker]:
    if review.calculation == "pending":
        return [Blocker("pending", "The review is still being calculated.", "Wait for its figures.")]
    if review.calculation == "failed":
        old = ", so the figures on view are out of date" if review.out_of_date else ""
        return [Blocker("errors", f"The calculation has errors{old}.", "Correct them.")]
    found, run = [], results.current_run(review)
    for finding in of_weight(results.findings(review), "blocks"):
        found.append(Blocker("finding", finding.message, finding.remedy, finding))
    if review.shared_tables_changed:
        found.append(Blocker("stale", "The shared tables of its batch have changed.", "Recalculate it with them."))
    if (release := run.engine_version.partition("+")[0]) != exhibits.__version__:
        found.append(Blocker("stale", f"The figures are those of release {release}.", "Calculate the review again."))
    if count := len(confirmations.unconfirmed(review)):
        message = f"New data or assumptions have moved the figures under {count} selection{'s' * (count > 1)}."
        found.append(Blocker("unconfirmed", message, f"Confirm or withdraw {'each' if count > 1 else 'it'}."))
    if count := review.proposals.current().count():
        message = (
            f"Of the selections of the review that this one came from, {count} await{'s' * (count == 1)} a decision."
        )
        found.append(Blocker("carried-over", message, "Accept or decline each."))
    if roll_forward.unchecked(review):
        message = "Some tables or assumptions are still as they came from an earlier review."
        found.append(Blocker("carried-over", message, "Replace them, or mark them as checked."))
    broken = broken_placeholders(results.load(run), document_data.to_engine(details))
    return found + [Blocker("placeholder", each.message, each.remedy) for each in broken]
