"""Selections that look like a slip of the decimal point, on any figure."""

from exhibits.checks.plausibility.ranges import exact_text
from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr
from exhibits.figures.reads import selection_test
from exhibits.figures.selection import CAP, VALUE, Selection
from exhibits.inputs.calculation import Calculation

_TIMES = 20
_LARGE_PERCENTAGE, _SMALL_PERCENTAGE = 0.5, 0.01
_WIDEST_CAP, _NARROWEST_CAP = 1.5, 0.009
_REMEDY = "Check its decimal point, or accept this check if it is right."


@selection_test
def _may_be_a_slip(figure: Figure) -> bool:
    for selection in figure.selections:
        if selection.kind == VALUE and _value_is_odd(figure).value:
            return True
        if selection.kind == CAP and _odd_limit(selection, figure) is not None:
            return True
    return False


def check_selections(calc: Calculation, suspects: set[Figure]) -> set[Figure]:
    """Check each selected value and cap, and return the figures whose selections look wrong."""
    found: set[Figure] = set()
    for position, selection, figures in calc.selections_where(_may_be_a_slip):
        applied = [figure for figure in figures if figure.selections and figure not in suspects]
        if selection.kind == CAP and applied:
            if _check_cap(calc, selection, position, applied[0]):
                found.update(applied)
        # A value on every row is reported once.
        elif selection.kind == VALUE and any(_check_value(calc, position, figure) for figure in applied):
            found.update(applied)
    return found


def _value_is_odd(figure: Figure) -> Expr:
    selected, computed = fn.absolute(figure), fn.absolute(figure.formula)
    too_large = fn.all_of(computed > 0, selected > computed * _TIMES)
    too_small = fn.all_of(selected > 0, selected * _TIMES < computed)
    if figure.format.is_percentage:
        # Changes pass through 0, so +5% for +0.1% is ordinary judgment. So is +0.3% for +8%, but not +0.35%.
        too_large = fn.all_of(selected >= _LARGE_PERCENTAGE, selected > computed * _TIMES)
        has_odd_digits = fn.unequal(selected, fn.rounded(selected, 3))
        too_small = fn.all_of(
            too_small, selected < _SMALL_PERCENTAGE, fn.any_of(has_odd_digits, selected * 50 < computed)
        )
    return fn.any_of(too_large, too_small)


def _check_value(calc: Calculation, position: int, figure: Figure) -> bool:
    def message() -> str:
        return (
            f"'{figure.label}' is selected as {exact_text(figure.value or 0, figure.format)}, "
            f"but is {exact_text(figure.computed or 0, figure.format)} without the selection."
        )

    return calc.warn_if(
        _value_is_odd(figure),
        message,
        _REMEDY,
        code="implausible-selection",
        quoting=[figure, figure.formula],
        figure=figure.address,
        selection=position,
    )


def _check_cap(calc: Calculation, selection: Selection, position: int, figure: Figure) -> bool:
    """A cap of 13 for 13% holds nothing back, so no figure would show the slip."""
    limit = _odd_limit(selection, figure)
    if limit is None:
        return False
    message = f"The cap on '{figure.label}' has a limit of {exact_text(limit, figure.format)}."
    calc.warn(message, _REMEDY, code="implausible-selection", figure=selection.figure, selection=position)
    return True


def _odd_limit(cap: Selection, figure: Figure) -> float | None:
    for limit in (cap.min, cap.max):
        if not limit:
            continue
        if figure.format.is_percentage:
            is_odd = not _NARROWEST_CAP <= abs(limit) <= _WIDEST_CAP
        else:
            is_odd = _is_far_from_figure(limit, figure)
        if is_odd:
            return limit
    return None


def _is_far_from_figure(limit: float, figure: Figure) -> bool:
    computed = fn.absolute(figure.formula)
    is_far = fn.all_of(computed > 0, fn.any_of(computed * _TIMES < abs(limit), computed > abs(limit) * _TIMES))
    return bool(is_far.value)
