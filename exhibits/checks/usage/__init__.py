"""Every input is used, and no default is silent. Both follow from what the filed figures are computed from."""

from exhibits.checks.usage.defaults import check_defaults
from exhibits.checks.usage.inputs import check_assumptions, check_tables
from exhibits.checks.usage.reach import trace
from exhibits.checks.usage.selections import check_selections
from exhibits.checks.usage.worksheets import check_worksheets_used
from exhibits.inputs.calculation import Calculation


def check_usage(calc: Calculation) -> None:
    reach = trace(calc)
    check_selections(calc, reach)
    # Until a review has an answer, as when it holds only a triangle, all of its input is still waiting to be used.
    if reach.has_answer:
        check_tables(calc, reach)
        check_assumptions(calc, reach)
        check_worksheets_used(calc, reach)
        check_defaults(calc, reach)
