"""The ranking of a review's judgments, with its prior's selections among the alternatives, and its changes in steps."""

from exhibits.figures.ranking import INDICATED, Ranking
from exhibits.sensitivity import Breakdown, rank_judgments, split_changes
from reviews.models import Review, Run, User
from reviews.services.base.validation import refusing_bad_input
from reviews.services.calculation import adhoc, results, snapshots
from reviews.services.calculation.disk_cache import StoredReductions
from reviews.services.next_review import prior_review


def ranking(review: Review, user: User, measure: str = INDICATED) -> Ranking:
    """Of the present figures, or `NotReady`. The prior's selections count only for those who may see that review."""
    return rank_run(results.current_run(review), prior_run(review, user), measure)


def prior_run(review: Review, user: User) -> Run | None:
    prior = prior_review.visible_prior(review, user)
    if prior is None:
        return None
    filing = prior.filings.first()
    return filing.run if filing else prior.good_run


def rank_run(run: Run, prior: Run | None, measure: str = INDICATED) -> Ranking:
    """Of a run that is done. It is worked out once for all processes, and checks nobody's access."""

    def ranked() -> Ranking:
        with refusing_bad_input():
            return rank_judgments(
                snapshots.to_engine(run.inputs),
                results.at_hand(run.inputs),
                prior=results.load(prior) if prior else None,
                measure=measure,
                cache=StoredReductions(results.engine_version()),
            )

    return adhoc.remembered(("ranking", measure, run.input_hash, str(prior.document) if prior else ""), ranked)


def breakdowns(review: Review) -> dict[str, Breakdown]:
    """By row of the summary, the steps of its present indicated change; or `NotReady`."""
    run = results.current_run(review)

    def split() -> dict[str, Breakdown]:
        with refusing_bad_input():
            cache = StoredReductions(results.engine_version())
            return split_changes(snapshots.to_engine(run.inputs), results.at_hand(run.inputs), cache=cache)

    return adhoc.remembered(("breakdowns", run.input_hash), split)
