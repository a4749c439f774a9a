"""A review's prior: choosing it, and the comparison with it.

A comparison holds the prior's figures, so it is only for those who may see that review too.
"""

from dataclasses import replace

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from exhibits.comparison import compare
from exhibits.figures.comparison import Comparison
from reviews.errors import NotReady, Refused
from reviews.models import Review, Run, User
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import adhoc, results, snapshots
from reviews.services.editing.edit import changing

_FORMAT = "comparison 1"


def candidates(review: Review, user: User) -> QuerySet[Review]:
    return Review.objects.visible_to(user).filter(type=review.type).exclude(pk=review.pk)


def set_prior(*, review_id: int, actor: User, seen_version: int, prior_id: int | None, reason: str = "") -> Review:
    """None leaves the review without one."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        review = change.review
        if prior_id != review.prior_id:
            if prior_id is not None:
                _require_usable(review, actor, prior_id)
            before, review.prior_id = review.prior_id, prior_id
            change.record("review.prior-set", before=_facts(before), after=_facts(prior_id), reason=reason)
    return change.review


def _facts(prior_id: int | None) -> dict[str, int] | None:
    return None if prior_id is None else {"review": prior_id}


def _require_usable(review: Review, actor: User, prior_id: int) -> None:
    if not candidates(review, actor).filter(pk=prior_id).exists():
        raise Refused("The prior must be another review of the same type, and one that you can see. Choose another.")
    seen, earlier = {review.pk}, Review.objects.get(pk=prior_id)
    while earlier.pk not in seen and earlier.prior is not None:
        seen.add(earlier.pk)
        earlier = earlier.prior
    if earlier.pk in seen:
        raise Refused("That review comes after this one, so it cannot be its prior too. Choose another.")


def visible_prior(review: Review, user: User) -> Review | None:
    if review.prior_id is None:
        return None
    return Review.objects.visible_to(user).with_runs().filter(pk=review.prior_id).first()


def comparison(review: Review, user: User) -> Comparison:
    """Of the present figures with the prior's as last filed, or else with its present ones; or `NotReady`."""
    if review.prior_id is None:
        raise NotReady("This review has no prior review. Choose one first.")
    if (prior := visible_prior(review, user)) is None:
        raise PermissionDenied("You are not a member of the prior review. Ask its owner to add you.")
    run = results.final_run(review)
    if filing := prior.filings.first():
        return compare_runs(filing.run, run)
    if prior.calculation != "ready" or prior.out_of_date:
        raise NotReady("The prior review has no current figures. Open it to see why.")
    return compare_runs(results.current_run(prior), run)


def printable_run_id(review: Review) -> int | None:
    """The prior's run that the review's PDF is compared with.

    Every member can download a PDF, so there is none unless all of them may see the prior. Nor is a filing compared
    with another state's review.
    """
    prior = review.prior
    if not (prior and same_state(review, prior) and all_may_see(review, prior)):
        return None
    filing = prior.filings.first()
    return filing.run_id if filing else prior.good_run_id


def same_state(review: Review, prior: Review) -> bool:
    return not (review.state and prior.state) or review.state.casefold() == prior.state.casefold()


def all_may_see(review: Review, prior: Review) -> bool:
    """Whether everyone who can open a review can open its prior."""
    if prior.open_to_all or review.open_to_all:
        return prior.open_to_all
    strangers = review.members.filter(is_active=True).exclude(pk__in=prior.members.all())
    return all(user.is_admin for user in strangers)


def compare_runs(prior: Run, run: Run) -> Comparison:
    """Of two runs that are done. It takes several calculations the first time, and checks nobody's access."""

    def calculated() -> Comparison:
        with refusing_bad_input():
            reviews = snapshots.to_engine(prior.inputs), snapshots.to_engine(run.inputs)
            return compare(*reviews, calculate=adhoc.calculate, as_shown=(results.load(prior), results.load(run)))

    identity = (_FORMAT, str(prior.document), str(run.document), prior.input_hash, run.input_hash)
    found = adhoc.remembered(identity, calculated)
    return replace(found, note=f"The prior review is taken at its version {prior.review_version}. {found.note}")
