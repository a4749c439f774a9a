"""Selections that cannot move a factor, and why."""

from exhibits.figures.exhibit import DATA_PREFIX
from exhibits.figures.figure import Figure
from exhibits.figures.result import SUMMARY
from exhibits.inputs.calculation import Calculation
from exhibits.methods.trend.trend import TREND_POINTS

_GIVEN = "Select the severity parameters instead, or supply occurrences in their place."
_TRENDED = ("the severity parameters are given, and are already trended", _GIVEN)
_DEVELOPED = ("the severity parameters are given, and are already at ultimate", _GIVEN)
_REPORTED = ("this figure of the summary only reports the factors", "To move them, select the row's change.")


def explain_idle_selections(calc: Calculation, *, severity_given: bool, trend_series: str = "") -> None:
    """Warn of those that the engine's general check would miss, or could not give the reason for."""
    for position, figures in sorted(calc.matched.items()):
        if why := _why_idle(figures[0], severity_given, trend_series):
            address = calc.selections[position].figure
            name = figures[0].label if len(figures) == 1 else address
            reason, remedy = why
            message = f"The selection on '{name}' has no effect on any factor: {reason}."
            calc.warn(message, remedy, code="idle-selection", figure=address, selection=position)


def _why_idle(figure: Figure, severity_given: bool, trend_series: str) -> tuple[str, str] | None:
    name = figure.exhibit.name
    if name == SUMMARY:
        return None if figure.helper or figure.column in ("indicated_change", "selected_change") else _REPORTED
    if name.startswith("trend.") or name == DATA_PREFIX + TREND_POINTS.name:
        if severity_given:
            return _TRENDED
        if name.startswith("trend.") and name != f"trend.{trend_series}":
            return f"the occurrences are trended by the series '{trend_series}'", "Select there, or set 'trend_series'."
    if severity_given and (name.startswith("lags.") or name == f"{DATA_PREFIX}lag_parameters"):
        return _DEVELOPED
    return None
