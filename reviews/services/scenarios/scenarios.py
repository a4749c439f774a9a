"""Writing scenarios. A scenario holds only its departures from the review, so it follows all else."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from django.db.models import Prefetch, QuerySet

import exhibits
from exhibits.figures.selection import takes_the_place_of
from reviews.errors import Refused
from reviews.models import Review, Scenario, ScenarioAssumption, ScenarioSelection, User
from reviews.models.scenarios import AS_COMPUTED
from reviews.services.base.validation import in_brief, refusing_bad_input, require_valid
from reviews.services.calculation import results, runs, snapshots, what_if
from reviews.services.editing.edit import Change, changing, open_for_edit
from reviews.services.inputs import assumptions
from reviews.services.selections import selections

MOST_OPEN = 8


@dataclass(frozen=True)
class Departure:
    """A selection for a scenario. Of kind `as-computed`, it leaves out the review's own at its address."""

    figure: str
    kind: str
    value: float | None = None
    min: float | None = None
    max: float | None = None
    reason: str = ""
    after_rounding: bool = False
    formula: str | None = None


@dataclass(frozen=True)
class _Variation:
    departures: list[ScenarioSelection]
    varied: list[ScenarioAssumption]


def open_scenarios(review: Review) -> QuerySet[Scenario]:
    """Each has its selections in `departures`, and its assumptions in `varied`."""
    departures = Prefetch("selections", ScenarioSelection.objects.current(), to_attr="departures")
    varied = Prefetch("assumptions", ScenarioAssumption.objects.current(), to_attr="varied")
    return review.scenarios.current().select_related("added_by").prefetch_related(departures).prefetch_related(varied)


def create_scenario(
    *,
    review_id: int,
    actor: User,
    seen_version: int,
    name: str = "",
    departures: Sequence[Departure] = (),
    values: assumptions.Values | None = None,
) -> Scenario:
    """Without a name it is numbered. `values` are the assumptions that it varies."""
    edit: dict[str, Any] = {"review_id": review_id, "actor": actor, "seen_version": seen_version}
    review = open_for_edit(**edit)
    present = snapshots.take(review)
    new = _Variation([_unsaved(each, present) for each in departures], _unsaved_values(review, values or {}, present))
    _require_fit(review, present, _Variation([], []), new)
    with changing(**edit, recalculate=False) as change:
        taken = list(change.review.scenarios.current().values_list("name", flat=True))
        if len(taken) >= MOST_OPEN:
            raise Refused(f"A review can have {MOST_OPEN} scenarios at a time. Discard one first.")
        numbered = next(each for number in count(1) if (each := f"Scenario {number}") not in taken)
        scenario = Scenario(**change.stamp)
        _name(scenario, name.strip() or numbered)
        change.record("scenario.created", subject=scenario.name, after={"id": scenario.pk})
        for row in new.departures:
            _put(change, scenario, row)
        for assumption in new.varied:
            _put_assumption(change, scenario, assumption, None)
    return scenario


def rename_scenario(*, review_id: int, actor: User, seen_version: int, scenario_id: int, name: str) -> Review:
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        scenario = _open(change.review, scenario_id)
        if (before := scenario.name) != name.strip():
            _name(scenario, name.strip())
            change.record("scenario.renamed", subject=scenario.name, before=before, after=scenario.name)
    return change.review


def discard_scenario(*, review_id: int, actor: User, seen_version: int, scenario_id: int, reason: str = "") -> Review:
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        scenario = _open(change.review, scenario_id)
        change.end([scenario])
        change.record("scenario.discarded", subject=scenario.name, before={"id": scenario.pk}, reason=reason)
    return change.review


def add_departure(
    *, review_id: int, actor: User, seen_version: int, scenario_id: int, departure: Departure
) -> ScenarioSelection:
    """It takes the place of the scenario's like one. One that names no figure, or stops the scenario, is `Refused`."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    scenario = _open(review, scenario_id)
    present, earlier = snapshots.take(review), list(scenario.selections.current())
    replaced = [old for old in earlier if _displaces(departure.figure, departure.kind, old.describe())]
    kept = _Variation([old for old in earlier if old not in replaced], list(scenario.assumptions.current()))
    row = _unsaved(departure, present)
    _require_fit(review, present, kept, _Variation([row], []))
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        for old in replaced:
            _remove(change, scenario, old)
        _put(change, scenario, row)
    return row


def remove_departure(*, review_id: int, actor: User, seen_version: int, scenario_id: int, selection_id: int) -> Review:
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        scenario = _open(change.review, scenario_id)
        row = scenario.selections.current().filter(pk=selection_id).first()
        if row is None:
            raise Refused(f"That selection is no longer in the scenario '{scenario.name}'.")
        _remove(change, scenario, row)
    return change.review


def vary_assumptions(
    *, review_id: int, actor: User, seen_version: int, scenario_id: int, values: assumptions.Values
) -> Review:
    """Give a scenario its own values of these assumptions. With None it does without the review's."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    scenario, present = _open(review, scenario_id), snapshots.take(review)
    earlier = {str(row): row for row in scenario.assumptions.current()}
    rows = _unsaved_values(review, values, present)
    replaced = {str(row): earlier.pop(str(row), None) for row in rows}
    kept = _Variation(list(scenario.selections.current()), list(earlier.values()))
    _require_fit(review, present, kept, _Variation([], rows))
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        for row in rows:
            old = replaced[str(row)]
            if old is None or old.value != row.value:
                _put_assumption(change, scenario, row, old)
    return change.review


def follow_assumption(
    *, review_id: int, actor: User, seen_version: int, scenario_id: int, key: str, name: str
) -> Review:
    """Let a scenario have the review's value of an assumption again."""
    with changing(review_id=review_id, actor=actor, seen_version=seen_version, recalculate=False) as change:
        scenario = _open(change.review, scenario_id)
        row = next((each for each in scenario.assumptions.current() if (each.key, each.name) == (key, name)), None)
        if row is None:
            raise Refused(f"The scenario '{scenario.name}' does not vary '{name}' under '{key}'.")
        change.end([row])
        change.record("scenario.assumption-removed", subject=scenario.name, before=row.describe())
    return change.review


def adopt_scenario(*, review_id: int, actor: User, seen_version: int, scenario_id: int, reason: str) -> Review:
    """Make its selections and assumptions the review's, and close it. Those without a reason take this one."""
    review = open_for_edit(review_id=review_id, actor=actor, seen_version=seen_version)
    scenario, present = _open(review, scenario_id), snapshots.take(review)
    if not reason.strip():
        raise Refused("Adopting a scenario needs a reason. Say why, for the audit trail and the filing.")
    kept, added = apply_scenario(present["selections"], scenario.selections.current())
    rows = [selections.unsaved(exhibits.Selection(**row.describe(), reason=row.reason or reason)) for row in added]
    varied = list(scenario.assumptions.current())
    assumed = assumptions_of(present, varied)
    if not rows and kept == present["selections"] and assumed == present["assumptions"]:
        raise Refused(f"The scenario '{scenario.name}' changes no selection or assumption. Add one, or discard it.")
    changed = what_if.calculate(present, [*kept, *map(snapshots.of_selection, rows)], assumptions=assumed)
    result = changed.result
    stored = runs.store_result(result, review=review, seconds=changed.seconds)
    with changing(review_id=review_id, actor=actor, seen_version=seen_version) as change:
        if not result.ok:
            errors = changed.errors
            raise Refused(f"The scenario '{scenario.name}' cannot be calculated. {in_brief(errors)}", findings=errors)
        change.stored_results[snapshots.input_hash(changed.inputs)] = stored
        assumptions.put(change, values_of(varied), reason=reason)
        for old in change.review.selections.current().exclude(pk__in=[each["id"] for each in kept]):
            selections.withdraw(change, old, reason=reason)
        for row in rows:
            selections.put(change, row, result=result)
        scenario.adopted, scenario.ended_version = True, change.version
        scenario.save(update_fields=["adopted", "ended_version"])
        change.record("scenario.adopted", subject=scenario.name, after={"id": scenario.pk}, reason=reason)
    return change.review


def apply_scenario(
    in_force: Sequence[dict[str, Any]], departures: Iterable[ScenarioSelection]
) -> tuple[list[dict[str, Any]], list[ScenarioSelection]]:
    """Those of a snapshot's selections that a scenario keeps, and those that it adds after them."""
    rows = list(departures)
    kept = [old for old in in_force if not any(_displaces(row.figure, row.kind, old) for row in rows)]
    return kept, [row for row in rows if row.kind != AS_COMPUTED]


def selections_of(present: snapshots.Snapshot, departures: Iterable[ScenarioSelection]) -> list[dict[str, Any]]:
    """All the selections that a scenario is calculated with."""
    kept, added = apply_scenario(present["selections"], departures)
    return [*kept, *(row.describe() for row in added)]


def values_of(varied: Iterable[ScenarioAssumption]) -> dict[str, dict[str, Any]]:
    """By key and then name."""
    values: dict[str, dict[str, Any]] = {}
    for row in varied:
        values.setdefault(row.key, {})[row.name] = row.value
    return values


def assumptions_of(present: snapshots.Snapshot, varied: Iterable[ScenarioAssumption]) -> dict[str, dict[str, Any]]:
    """All the assumptions that a scenario is calculated with."""
    assumed = {key: dict(named) for key, named in present["assumptions"].items()}
    for row in varied:
        named = assumed.setdefault(row.key, {})
        if row.value is None:
            named.pop(row.name, None)
        else:
            named[row.name] = row.value
    return {key: named for key, named in assumed.items() if named}


def calculate(
    present: snapshots.Snapshot,
    departures: Iterable[ScenarioSelection],
    varied: Iterable[ScenarioAssumption],
    *,
    keep_in_memory: bool = False,
) -> what_if.WhatIf:
    chosen, assumed = selections_of(present, departures), assumptions_of(present, varied)
    return what_if.calculate(present, chosen, assumptions=assumed, keep_in_memory=keep_in_memory)


def _displaces(figure: str, kind: str, old: dict[str, Any]) -> bool:
    return figure == old["figure"] and (kind == AS_COMPUTED or takes_the_place_of(kind, old["kind"]))


def _open(review: Review, scenario_id: int) -> Scenario:
    scenario = review.scenarios.get(pk=scenario_id)
    if not scenario.is_current:
        raise Refused(f"The scenario '{scenario.name}' has been {'adopted' if scenario.adopted else 'discarded'}.")
    return scenario


def _name(scenario: Scenario, name: str) -> None:
    scenario.name = name
    require_valid(scenario, "name")
    if scenario.review.scenarios.current().filter(name=name).exists():
        raise Refused(f"There is already a scenario named '{name}'. Choose another name.")
    scenario.save()


def _require_fit(review: Review, present: snapshots.Snapshot, earlier: _Variation, new: _Variation) -> None:
    """Refuse what is new to a scenario, unless a calculation shows that it fits the review."""
    if not (new.departures or new.varied):
        return
    results.current_run(review)
    errors = calculate(present, earlier.departures + new.departures, earlier.varied + new.varied).errors
    if errors and calculate(present, earlier.departures, earlier.varied).errors:
        # The scenario is broken already, which must not stop its repair.
        errors = calculate(present, new.departures, new.varied).errors
    if errors:
        raise Refused(f"The scenario would not calculate with this. {in_brief(errors)}", findings=errors)


def _unsaved_values(
    review: Review, values: assumptions.Values, present: snapshots.Snapshot
) -> list[ScenarioAssumption]:
    rows = []
    for (key, name), value in assumptions.checked_values(review, values).items():
        if value is None and name not in present["assumptions"].get(key, {}):
            raise Refused(f"The review has no '{name}' under '{key}' to do without. Give a value, or another key.")
        row = ScenarioAssumption(key=key, name=name, value=value)
        require_valid(row, "key")
        rows.append(row)
    return rows


def _unsaved(departure: Departure, present: snapshots.Snapshot) -> ScenarioSelection:
    row = ScenarioSelection(
        **vars(departure) | {"reason": departure.reason.strip(), "formula": departure.formula or ""}
    )
    require_valid(row, "figure", "reason")
    if row.kind != AS_COMPUTED:
        with refusing_bad_input():
            exhibits.Selection(**row.describe())
    elif row.describe().keys() != {"figure", "kind"}:
        raise Refused(f"A selection of kind '{AS_COMPUTED}' takes no number or formula. Remove it.")
    elif all(old["figure"] != row.figure for old in present["selections"]):
        raise Refused(f"The review has no selection on '{row.figure}' to leave out. Check the address.")
    return row


def _put(change: Change, scenario: Scenario, row: ScenarioSelection) -> None:
    row.scenario, row.added_by, row.added_version = scenario, change.actor, change.version
    row.save()
    change.record("scenario.selection-added", subject=scenario.name, after=row.describe(), reason=row.reason)


def _remove(change: Change, scenario: Scenario, row: ScenarioSelection) -> None:
    change.end([row])
    change.record("scenario.selection-removed", subject=scenario.name, before=row.describe())


def _put_assumption(
    change: Change, scenario: Scenario, row: ScenarioAssumption, old: ScenarioAssumption | None
) -> None:
    before = None
    if old is not None:
        before = old.describe()
        change.end([old])
    row.scenario, row.added_by, row.added_version = scenario, change.actor, change.version
    row.save()
    change.record("scenario.assumption-varied", subject=scenario.name, before=before, after=row.describe())
