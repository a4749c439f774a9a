"""Starting next year's review, or another state's, from this one."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from django.db.models import Q

import exhibits
from exhibits import roll_forward
from exhibits.inputs.schema import TableSpec
from reviews.errors import Refused, StaleEdit
from reviews.models import Assumption, Carryover, Membership, Review, Run, TableVersion, User
from reviews.services.base.validation import require_editor, require_storable
from reviews.services.calculation import adhoc, results, snapshots
from reviews.services.editing.edit import Change, changing
from reviews.services.inputs import assumptions, review_details, tables, worksheets
from reviews.services.inputs.made_tables import store_rows
from reviews.services.next_review import proposals

MOST_YEARS = 20
_YEAR = re.compile(r"\b(?:19|20)\d\d\b")


@dataclass(frozen=True)
class PlannedTable:
    name: str
    title: str
    holds: roll_forward.Holds
    carried: bool


@dataclass(frozen=True)
class Plan:
    """What a new review gets unless the analyst says otherwise."""

    move: roll_forward.Move
    title: str
    state: str
    assumptions: list[roll_forward.Moved]
    tables: list[PlannedTable]
    proposals: int
    filed: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False, compare=False)
    """By table, the rows that the source's revised pages would give it."""


@dataclass(frozen=True)
class Unchecked:
    """What still stands as it came from the source. Nobody has yet said that it holds here."""

    tables: list[TableSpec]
    assumptions: list[Assumption]

    def __bool__(self) -> bool:
        return bool(self.tables or self.assumptions)


def plan(source: Review, *, years: int = 1, state: str = "") -> Plan:
    """Another `state` makes it a copy. The source needs current figures."""
    require_storable(state, label="state", max_length=50)
    state = state.strip() or source.state
    move = roll_forward.Move(years, other_state=state.casefold() != source.state.casefold())
    if not 0 <= years <= MOST_YEARS:
        raise Refused(f"The dates cannot move on by {years} years. Enter a number from 0 to {MOST_YEARS}.")
    run = results.final_run(source)
    review = snapshots.to_engine(run.inputs)
    result = results.load(run)
    filed = roll_forward.filed_tables(review, result, move)
    planned = []
    for spec in exhibits.review_type(source.type).with_worksheets(review.worksheets).tables:
        if spec.name in filed:
            planned.append(PlannedTable(spec.name, spec.title, roll_forward.Holds.FILED, carried=False))
        elif spec.name in review.tables:
            holds, carried = roll_forward.holds(spec), roll_forward.carries(spec, move)
            planned.append(PlannedTable(spec.name, spec.title, holds, carried))
    moved = roll_forward.moved_assumptions(review, result, move, adhoc.calculate)
    return Plan(move, _title(source, move, state), state, moved, planned, len(review.selections), filed)


def _title(source: Review, move: roll_forward.Move, state: str) -> str:
    if move.other_state:  # the old title may spell out its state in any way
        return f"{state} {source.line[:1].lower()}{source.line[1:]}"[:200]
    title = _YEAR.sub(lambda year: str(int(year[0]) + move.years), source.title)
    return title if title != source.title else f"{source.title[:180]} ({'next' if move.years else 'copy'})"


def carry_over(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    years: int = 1,
    state: str = "",
    title: str = "",
    table_names: Collection[str] | None = None,
    values: assumptions.Values | None = None,
    same_members: bool = True,
) -> Review:
    """A new review, by the `plan`. `values` override its assumptions. The source is not changed."""
    source = Review.objects.visible_to(actor).with_runs().get(pk=review_id)
    require_editor(actor)
    if source.version != seen_version:
        raise StaleEdit(current_version=source.version, seen_version=seen_version)
    planned, run = plan(source, years=years, state=state), results.current_run(source)
    carried = _tables(source, run, planned, table_names)
    texts = {"title": title.strip() or planned.title, "state": planned.state, "line": source.line}
    why = f"Carried over from review {source.pk}, version {source.version}."
    with review_details.creating(actor=actor, type=source.type, texts=texts) as change:
        change.review.prior = source
        change.review.added_parts = source.added_parts
        Carryover.objects.create(review=change.review, source=source, years=years, other_state=planned.move.other_state)
        change.record("review.carried-over", after={"from_review": source.pk, "years": years}, reason=why)
        if same_members:
            _share(change, source)
        worksheets.replace_all(change, snapshots.to_engine(run.inputs).worksheets, reason=why)
        for table in carried:
            tables.put(change, table, reason=why)
        assumptions.put(change, _values(run, planned, values or {}), reason=why)
        proposals.offer(change, run, planned.move)
        change.record_copy_of(source, version=source.version)
    return change.review


def _tables(source: Review, run: Run, planned: Plan, names: Collection[str] | None) -> list[TableVersion]:
    if names is None:
        names = [table.name for table in planned.tables if table.carried]
    offered = [table.name for table in planned.tables]
    if unknown := set(names) - set(offered):
        raise Refused(f"This review has no table {min(unknown)!r}. Use only: {', '.join(offered)}.")
    as_they_are = set(names) - set(planned.filed)
    carried = list(source.tables.at_version(run.review_version).filter(name__in=as_they_are))
    for name, rows in planned.filed.items():
        if name in names:
            spec = exhibits.review_type(source.type).table(name)
            carried.append(store_rows(source, spec, rows, f"{name}-from-review-{source.pk}.csv"))
    return carried


def _values(run: Run, planned: Plan, overrides: assumptions.Values) -> dict[str, dict[str, Any]]:
    values: dict[str, dict[str, Any]] = {key: dict(named) for key, named in run.inputs["assumptions"].items()}
    for moved in planned.assumptions:
        values.setdefault(moved.key, {})[moved.spec.name] = moved.new
    for key, named in overrides.items():
        values.setdefault(key, {}).update(named)
    return values


def _share(change: Change, source: Review) -> None:
    review_details.put_details(change, {"open_to_all": source.open_to_all})
    for user in source.members.exclude(pk=change.actor.pk):
        Membership.objects.create(review=change.review, user=user)
        change.record("member.added", subject=user.username, after={"role": user.role})


def unchecked(review: Review) -> Unchecked:
    """Nothing, for a review that was not carried over or whose analyst has vouched for it."""
    if not Carryover.objects.filter(review=review, checked_version=None).exists():
        return Unchecked([], [])
    # In a batch, the rows that came over may since have become the own part of a joined table.
    came = Q(added_version=1) | Q(own__upload__in=review.tables.filter(added_version=1).values("upload"))
    names = set(review.tables.current().filter(came).values_list("name", flat=True))
    specs = [spec for spec in snapshots.type_of(review).tables if spec.name in names]
    return Unchecked(specs, list(review.assumptions.current().filter(added_version=1).exclude(name="name")))


def mark_checked(*, review_id: int, actor: User, seen_version: int, reason: str = "") -> Review:
    """Record that the tables and assumptions which came over hold for this review."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        if left := unchecked(change.review):
            Carryover.objects.filter(review=change.review).update(checked_version=change.version)
            after = {
                "tables": [spec.name for spec in left.tables],
                "assumptions": len(left.assumptions),
            }
            change.record("review.carryover-checked", after=after, reason=reason)
    return change.review
