"""Ages past a triangle's last, for which the analyst selects link ratios from a benchmark."""

from dataclasses import replace

from exhibits.figures.findings import InputError
from exhibits.inputs.calculation import Calculation
from exhibits.methods.development.triangles import Triangle

_MOST_LINKS = 50


def with_selected_ages(calc: Calculation, triangle: Triangle) -> Triangle:
    """The triangle carried on, in steps like its last, to the end of the latest link that has a selection."""
    ages = _ages_selected(calc, triangle)
    if not ages:
        return triangle
    step = triangle.last_step
    later = range(triangle.ages[-1] + step, ages[-1] + step + 1, step)
    return replace(triangle, later_ages=(*triangle.later_ages, *later))


def refuse_selected_ages(calc: Calculation, state: Triangle) -> None:
    """Past a state triangle's last age the multistate factors apply, so that is where links are selected."""
    ages = _ages_selected(calc, state)
    if ages:
        raise InputError(
            f"A link ratio is selected from {ages[0]} months, past the end of the state triangle of '{state.segment}'.",
            "Select it on the multistate development, which gives the later ages, or set 'tail_factor'.",
            table="triangles",
        )


def _ages_selected(calc: Calculation, triangle: Triangle) -> list[int]:
    exhibit = triangle.subject(calc).exhibit_name("development", triangle.scope)
    last, step = triangle.ages[-1], triangle.last_step
    ages = range(last, last + step * _MOST_LINKS, step)
    # A selection on the whole row is meant for the links that there are, and adds none.
    return [age for age in ages if calc.has_selection_at(exhibit, "selected", str(age))]
