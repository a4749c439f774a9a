"""All of a scenario's exhibits, and the cells in which they differ from the review's."""

from dataclasses import dataclass

from exhibits import Exhibit, Figure, Result
from exhibits.figures.layout import Cell
from reviews.errors import NotReady
from reviews.models import Review, Scenario
from reviews.services.base.validation import in_brief
from reviews.services.calculation import results
from reviews.services.scenarios import scenarios
from reviews.services.selections.confirmations import differ

Place = tuple[str, str]
"""The keys of a row and a column."""


@dataclass(frozen=True)
class ComparedExhibit:
    exhibit: Exhibit
    """The scenario's."""
    differences: dict[Place, Cell]
    """What the review has, wherever that differs. It includes cells that only the review has."""


@dataclass(frozen=True)
class WholeScenario:
    result: Result
    review_result: Result

    def compared(self, name: str) -> ComparedExhibit:
        exhibit, own = self.result.exhibits[name], self.review_result.exhibits.get(name)
        own_cells = own.cells if own else {}
        differences = {}
        for place in exhibit.cells | own_cells:
            cell, own_cell = exhibit.cells.get(place), own_cells.get(place)
            if _differs(cell, own_cell) and not (_is_helper(cell) or _is_helper(own_cell)):
                differences[place] = own_cell
        return ComparedExhibit(exhibit, differences)

    def all_compared(self) -> list[ComparedExhibit]:
        return [self.compared(name) for name in self.result.exhibits]


def whole_scenario(review: Review, scenario: Scenario) -> WholeScenario:
    """On the review's present data. `NotReady` if the review or the scenario cannot be calculated."""
    run = results.current_run(review)
    departures, varied = scenario.selections.current(), scenario.assumptions.current()
    outcome = scenarios.calculate(run.inputs, departures, varied, keep_in_memory=True)
    if outcome.errors:
        message = f"The scenario '{scenario.name}' no longer fits the review. {in_brief(outcome.errors)}"
        raise NotReady(message, findings=outcome.errors)
    return WholeScenario(outcome.result, results.load(run))


def _is_helper(cell: Cell) -> bool:
    return isinstance(cell, Figure) and cell.helper


def _differs(cell: Cell, other: Cell) -> bool:
    if isinstance(cell, Figure) and isinstance(other, Figure):
        return differ(cell.value, other.value) or (cell.excluded, cell.frozen) != (other.excluded, other.frozen)
    return _text(cell) != _text(other)


def _text(cell: Cell) -> str:
    return cell.text if isinstance(cell, Figure) else cell or ""
