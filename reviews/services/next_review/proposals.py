"""The selections that a review inherits. None is applied, and none goes away, until an analyst decides."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import exhibits
from exhibits import roll_forward
from exhibits.figures.address import parts_of
from exhibits.figures.explain import figures_at, format_of, label_of
from exhibits.figures.formats import Format
from exhibits.figures.formula_text import selection_text
from exhibits.figures.selection import EVERY_COLUMN, EXCLUDE, NO_CHANGE, takes_the_place_of
from exhibits.formulas.applying import placed_in
from reviews.errors import Refused
from reviews.models import Proposal, Review, Run, Selection, User
from reviews.services.calculation import results
from reviews.services.editing.edit import Change, changing, open_for_edit
from reviews.services.selections import selections

State = Literal["fits", "look", "gone", "waiting", "accepted", "declined"]
Computed = dict[str, float | None]


@dataclass(frozen=True)
class Offer:
    """A proposal, as it stands against the review's present figures."""

    proposal: Proposal
    state: State
    """`look` fits, but for the reason in `note` is not accepted in bulk. `waiting`: there are no current figures."""
    label: str
    note: str
    then: Computed | None
    """None for a user who may not see the review that it came from."""
    now: Computed
    later_label: str = ""
    """The same figure a period later, if it could be accepted there."""
    later_now: float | None = None
    result: exhibits.Result | None = None

    @property
    def format(self) -> Format:
        return Format(**self.proposal.format)

    @property
    def text(self) -> str:
        return selection_text(self.proposal.describe(), self.format, self.result.exhibits if self.result else {})


def offer(change: Change, source: Run, move: roll_forward.Move) -> None:
    """Propose each selection of a run to the review that is being made."""
    result = results.load(source)
    for selection in result.selections:
        address, format = selection.figure, format_of(result, selection.figure)
        later = roll_forward.later_address(address, result, move.years)
        proposal = Proposal.objects.create(
            **change.stamp,
            **selection.fields(),
            label=label_of(result, address),
            format={"style": format.style, "digits": format.digits},
            computed=results.computed_at(result, address),
            caution=roll_forward.caution(selection, result, move),
            later_figure="" if later == address else later,
        )
        after = {"id": proposal.pk, **proposal.describe()}
        change.record("proposal.made", subject=address, after=after, reason=proposal.reason)


def offers(review: Review, viewer: User) -> list[Offer]:
    """Every proposal, decided or not, in the order that the source applied them."""
    rows = list(review.proposals.select_related("selection"))
    if not rows:
        return []
    may_see_source = Review.objects.visible_to(viewer).filter(pk=review.carryover.source_id).exists()
    result = results.shown(review) if review.calculation == "ready" else None
    own = _made_here(review)
    return [replace(_offer(row, result, own, row.computed if may_see_source else None), result=result) for row in rows]


def _offer(row: Proposal, result: exhibits.Result | None, own: list[Selection], then: Computed | None) -> Offer:
    address = row.figure
    now = results.computed_at(result, address) if result else {}
    label = label_of(result, address) if now else row.label
    if not row.is_current:
        return Offer(row, "declined" if row.selection_id is None else "accepted", label, "", then, now)
    if result is None:
        return Offer(row, "waiting", label, row.caution, then, now)
    state: State = "gone"
    if not (note := _misfit(row, result, figures_at(result, address))):
        replaces = "It would replace a selection made in this review." if _replaced(row, address, own) else ""
        note = f"{row.caution} {replaces}".strip()
        state = "look" if note else "fits"
    later = result.figure(row.later_figure)
    if later is None or _misfit(row, result, [later]):
        return Offer(row, state, label, note, then, now)
    return Offer(row, state, label, note, then, now, later.exhibit.rows[later.row].label, later.computed)


def _misfit(row: Proposal, result: exhibits.Result, figures: list[exhibits.Figure]) -> str:
    if not figures:
        return "This review has no such figure."
    # A selection on a whole row reaches only the figures that it fits.
    enough = any if parts_of(row.figure)[2] == EVERY_COLUMN else all
    if row.formula and not enough(_finds_its_figures(row, result, figure) for figure in figures):
        return "Its formula reads a figure that this review does not have."
    if row.kind == EXCLUDE and not enough(figure.excludable for figure in figures):
        return "The figure can no longer be excluded."
    if row.kind == NO_CHANGE and not enough(figure.freezable for figure in figures):
        return "The figure can no longer be set to N.C."
    return ""


def _finds_its_figures(row: Proposal, result: exhibits.Result, figure: exhibits.Figure) -> bool:
    try:
        placed_in(result.exhibits, figure, exhibits.Selection(**row.describe()))
    except exhibits.InputError:
        return False
    return True


def accept_proposals(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    proposal_ids: Collection[int],
    later: bool = False,
    reason: str = "",
) -> Review:
    """Make them selections, with their own reasons, all or none. `later` moves each to the same figure a period on."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    rows, own = _undecided(review, proposal_ids), _made_here(review)
    if later and (timeless := next((row for row in rows if not row.later_figure), None)):
        raise Refused(f"The proposal on '{timeless.label}' names no period, so it cannot be moved to a later one.")
    wanted = []
    for row in rows:
        address = row.later_figure if later else row.figure
        wanted.append(exhibits.Selection.from_fields({**row.describe(), "figure": address, "reason": row.reason}))
    replacing = {old.pk for row, new in zip(rows, wanted, strict=True) for old in _replaced(row, new.figure, own)}

    def close(change: Change, made: Sequence[Selection]) -> None:
        for row, selection in zip(rows, made, strict=True):
            row.selection, row.ended_version = selection, change.version
            row.save(update_fields=["selection", "ended_version"])
            before, after = {"id": row.pk, **row.describe()}, {"id": selection.pk, **selection.describe()}
            change.record("proposal.accepted", subject=selection.figure, before=before, after=after, reason=reason)

    selections.add_selections(
        review_id=review_id,
        actor=actor,
        seen_version=seen_version,
        selections=wanted,
        replacing=sorted(replacing),
        then=close,
    )
    return Review.objects.with_runs().get(pk=review_id)


def decline_proposals(
    *, review_id: int, actor: User, seen_version: int, proposal_ids: Collection[int], reason: str = ""
) -> Review:
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        for row in _undecided(change.review, proposal_ids):
            change.end([row])
            before = {"id": row.pk, **row.describe()}
            change.record("proposal.declined", subject=row.figure, before=before, reason=reason)
    return change.review


def _undecided(review: Review, ids: Collection[int]) -> list[Proposal]:
    if not ids:
        raise Refused("No proposal is ticked. Tick one or more first.")
    rows = [row for row in review.proposals.current() if row.pk in ids]
    if absent := set(ids) - {row.pk for row in rows}:
        raise Refused(f"Proposal {min(absent)} is not waiting for a decision in this review.")
    return rows


def _made_here(review: Review) -> list[Selection]:
    """The selections in force that were not proposals. Two proposals on one figure applied together in the source."""
    accepted = review.proposals.exclude(selection=None).values("selection_id")
    return list(review.selections.current().exclude(pk__in=accepted))


def _replaced(row: Proposal, address: str, own: list[Selection]) -> list[Selection]:
    return [old for old in own if old.figure == address and takes_the_place_of(row.kind, old.kind)]
