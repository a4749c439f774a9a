"""What each scenario gives on the review's present data, beside the review's own selections."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import exhibits
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.explain import format_of, label_of
from exhibits.figures.findings import errors_in
from exhibits.figures.formats import CHANGE, NO_CHANGE_TEXT
from exhibits.figures.formula_text import precise, selection_text
from exhibits.figures.result import SUMMARY
from exhibits.lenient import without_misfits
from reviews.models import Review, Scenario, ScenarioAssumption, ScenarioSelection
from reviews.models.scenarios import AS_COMPUTED
from reviews.services.audit_trail.text import Wording
from reviews.services.calculation import adhoc, results, snapshots, what_if
from reviews.services.scenarios import scenarios
from reviews.services.selections.confirmations import differ
from reviews.services.selections.previews import CHANGES

_FORMAT = "scenario 1"


@dataclass(frozen=True)
class Change:
    """One change of the summary."""

    value: float
    no_change: bool = False
    difference: float | None = None
    """From the review's own, if it differs."""

    @property
    def text(self) -> str:
        return NO_CHANGE_TEXT if self.no_change else CHANGE.text(self.value)


@dataclass(frozen=True)
class Outcome:
    """A scenario has changes only if all of its selections fit: none is left out to get a number."""

    changes: dict[str, dict[str, Change]]
    """By the summary's row and column."""
    findings: list[exhibits.Finding]
    """Its errors; or the warnings that the review does not have."""


@dataclass(frozen=True)
class Side:
    scenario: Scenario
    selections: list[ScenarioSelection]
    outcome: Outcome
    varied: list[ScenarioAssumption]

    @property
    def fits(self) -> bool:
        return not errors_in(self.outcome.findings)


@dataclass(frozen=True)
class Line:
    """A row of the summary. Each list has the review's own first, and then each scenario's."""

    row: str
    label: str
    detail: bool
    changes: list[dict[str, Change]]


@dataclass(frozen=True)
class Choice:
    """What the review, or a scenario, selects at one address."""

    text: str
    own: Sequence[ScenarioSelection] = ()
    error: str = ""


@dataclass(frozen=True)
class Difference:
    figure: str
    label: str
    choices: list[Choice]


@dataclass(frozen=True)
class AssumptionDifference:
    key: str
    name: str
    label: str
    texts: list[str | None]
    """The review's value, and then each scenario's; None for a scenario that follows the review."""


@dataclass(frozen=True)
class SideBySide:
    sides: list[Side]
    columns: dict[str, str]
    lines: list[Line]
    differences: list[Difference]
    assumptions: list[AssumptionDifference]


def side_by_side(review: Review) -> SideBySide:
    """`NotReady` without current figures, so that no scenario is shown on old data."""
    run = results.current_run(review)
    result, present = results.load(run), run.inputs
    own = _changes(result)
    sides = []
    for scenario in scenarios.open_scenarios(review):
        departures, varied = scenario.departures, scenario.varied  # type: ignore[attr-defined]
        sides.append(Side(scenario, departures, _against(_outcome(present, departures, varied), own, result), varied))
    rows_of_summary = result.exhibits[SUMMARY].rows.values() if SUMMARY in result.exhibits else ()
    lines = [
        Line(row.key, row.label, row.detail, [own[row.key], *(side.outcome.changes.get(row.key, {}) for side in sides)])
        for row in sorted(rows_of_summary, key=lambda row: row.key != TOTAL)
        if row.key in own
    ]
    columns = {key: label for key, label in CHANGES.items() if any(key in changes for changes in own.values())}
    addresses = dict.fromkeys(row.figure for side in sides for row in side.selections)
    differences = [_difference(each, result, present, sides) for each in addresses]
    assumed = assumption_differences(review, result, present["assumptions"], [side.varied for side in sides])
    return SideBySide(sides, columns, lines, differences, assumed)


def assumption_differences(
    review: Review,
    result: exhibits.Result | None,
    own: Mapping[str, Mapping[str, Any]],
    varied: Sequence[Sequence[ScenarioAssumption]],
) -> list[AssumptionDifference]:
    """`own` are the review's assumptions, and `varied` has those of each scenario."""
    wording = Wording(review, result)
    found: dict[str, AssumptionDifference] = {}
    for place, rows in enumerate(varied, 1):
        for row in rows:
            address = str(row)
            if address not in found:
                label, text = wording.assumption(address, own.get(row.key, {}).get(row.name))
                found[address] = AssumptionDifference(row.key, row.name, label, [text, *[None] * len(varied)])
            _, found[address].texts[place] = wording.assumption(address, row.value)
    return list(found.values())


def _changes(result: exhibits.Result) -> dict[str, dict[str, Change]]:
    changes: dict[str, dict[str, Change]] = {}
    cells = result.exhibits[SUMMARY].cells if SUMMARY in result.exhibits else {}
    for (row, column), cell in cells.items():
        if column in CHANGES and isinstance(cell, exhibits.Figure) and cell.value is not None:
            changes.setdefault(row, {})[column] = Change(cell.value, cell.frozen)
    return changes


def _outcome(
    present: snapshots.Snapshot, departures: list[ScenarioSelection], varied: list[ScenarioAssumption]
) -> Outcome:
    assumed = scenarios.assumptions_of(present, varied)
    inputs: snapshots.Snapshot = present | {
        "selections": scenarios.selections_of(present, departures),
        "assumptions": assumed,
    }

    def calculate(review: exhibits.Review) -> exhibits.Result:
        selections = [selection.fields() for selection in review.selections]
        return what_if.calculate(present, selections, assumptions=assumed, keep_in_memory=False).result

    def calculated() -> Outcome:
        lenient = without_misfits(snapshots.to_engine(inputs), calculate)
        if lenient.misfits:
            errors = []
            for position, error in lenient.misfits.items():
                errors.append(replace(error, figure=inputs["selections"][position]["figure"]))
            return Outcome({}, errors)
        findings = errors_in(lenient.result.findings) or lenient.result.findings
        return Outcome(_changes(lenient.result), [replace(finding, selection=None) for finding in findings])

    return adhoc.remembered((_FORMAT, snapshots.input_hash(inputs)), calculated)


def _against(outcome: Outcome, own: dict[str, dict[str, Change]], result: exhibits.Result) -> Outcome:
    def compared(change: Change, base: Change | None) -> Change:
        if base is None or not differ(base.value, change.value):
            return change
        return replace(change, difference=change.value - base.value)

    known = {finding.message for finding in result.findings}
    changes = {
        row: {column: compared(change, own.get(row, {}).get(column)) for column, change in columns.items()}
        for row, columns in outcome.changes.items()
    }
    return Outcome(changes, [finding for finding in outcome.findings if finding.message not in known])


def _difference(address: str, result: exhibits.Result, present: snapshots.Snapshot, sides: list[Side]) -> Difference:
    in_force = [each for each in present["selections"] if each["figure"] == address]
    format, figure = format_of(result, address), result.figure(address)

    def words(selections: Sequence[dict[str, Any]]) -> str:
        made = [each for each in selections if each["kind"] != AS_COMPUTED]
        return "; ".join(selection_text(each, format, result.exhibits) for each in made)

    computed = "" if figure is None else f": {precise(figure.computed, format)}"
    choices = [Choice(words(in_force) or f"As computed{computed}")]
    for side in sides:
        own = [row for row in side.selections if row.figure == address]
        kept, added = scenarios.apply_scenario(in_force, own)
        errors = [error.message for error in errors_in(side.outcome.findings) if error.figure == address]
        choices.append(
            Choice(words([*kept, *(row.describe() for row in added)]) or "As computed", own, "".join(errors))
        )
    return Difference(address, label_of(result, address), choices)
