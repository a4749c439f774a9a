"""Each cap or N.C. on a change must hold in the loss costs, rates or factors that are filed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from exhibits.checks.headline.lines import VISIBLE, filed_change
from exhibits.figures import functions as fn
from exhibits.figures.figure import Figure
from exhibits.figures.formats import CHANGE
from exhibits.figures.formula import Expr
from exhibits.figures.formula_text import precise
from exhibits.figures.pages import LinePages
from exhibits.figures.reads import selection_test
from exhibits.figures.result import SUMMARY
from exhibits.figures.selection import CAP, FORMULA, NO_CHANGE, VALUE, Limits, Selection, limits_of
from exhibits.inputs.calculation import Calculation

_NOISE = 1e-9
_BEFORE_SELECTED = ("formula_change", "indicated_change")
_RERATED = "rerated_change"


@dataclass(frozen=True)
class _Promise:
    """The limits that a selection sets on a change, and the change that is filed under it."""

    limits: Limits
    achieved: Figure
    excess: Expr
    """How far the filed change is past the limits; negative within them."""


@selection_test
def _is_limited_change(figure: Figure) -> bool:
    is_change = figure.format.is_percentage or figure.column in (*_BEFORE_SELECTED, "selected_change")
    return is_change and any(selection.kind in (CAP, NO_CHANGE) for selection in figure.selections)


def check_caps(calc: Calculation, lines: Mapping[str, LinePages]) -> None:
    matches = calc.selections_where(_is_limited_change)
    limited: set[Figure] = set()
    for match in matches:
        limited.update(match.figures)
    by_line = _filed_by_driver(calc, lines, limited)
    for _, selection, figures in matches:
        promises: list[_Promise] = []
        for figure in figures:
            promises += _promises(selection, figure, by_line)
        if promises:
            _report(calc, selection, promises)


def _filed_by_driver(
    calc: Calculation, lines: Mapping[str, LinePages], limited: set[Figure]
) -> dict[Figure, list[Figure]]:
    """For each change that a line's pages start from, the line's filed change."""
    found: dict[Figure, list[Figure]] = {}
    for key, pages in lines.items():
        line = calc.exhibits[SUMMARY][key]
        filed = filed_change(line)
        if filed is None or pages.basis == "entered":
            continue
        starts = list(pages.drivers)
        indicated = line.get("indicated_change")
        source = None if indicated is None else indicated.formula
        if isinstance(source, Figure) and source in limited and not any(map(_is_set, starts)):
            starts.append(source)
        for start in starts:
            found.setdefault(start, []).append(filed)
    return found


def _is_set(change: Figure | None) -> bool:
    """Whether a value, a formula or an N.C. takes the place of whatever came before this change."""
    return change is not None and (change.frozen or any(each.kind in (VALUE, FORMULA) for each in change.selections))


def _promises(selection: Selection, figure: Figure, by_line: Mapping[Figure, list[Figure]]) -> Iterator[_Promise]:
    limits = _standing_limits(selection, figure)
    if limits == Limits():
        return
    line = figure.exhibit[figure.row]
    if figure.column in _BEFORE_SELECTED and _is_set(line.get("selected_change")):
        return
    results = by_line.get(figure, [])
    if not results and figure.column in (*_BEFORE_SELECTED, "selected_change"):
        own = line.get(_RERATED if _RERATED in figure.exhibit.columns else "filed_change")
        results = [] if own is None else [own]
    for achieved in results:
        distances = []
        if limits.least is not None:
            distances.append(limits.least - achieved)
        if limits.most is not None:
            distances.append(achieved - limits.most)
        yield _Promise(limits, achieved, fn.greater(*distances))


def _standing_limits(selection: Selection, figure: Figure) -> Limits:
    """Those of the selection's limits on a figure that no later selection overrules."""
    if selection not in figure.selections:
        return Limits()
    if selection.kind == NO_CHANGE and figure.frozen:
        return Limits(0, 0)
    if selection.kind != CAP or figure.frozen:
        return Limits()
    least, most = limits_of(figure.selections)
    return Limits(least if least == selection.min else None, most if most == selection.max else None)


def _report(calc: Calculation, selection: Selection, promises: list[_Promise]) -> None:
    broken = [each for each in promises if (each.excess > _NOISE).value]
    broken.sort(key=lambda each: -(each.excess.value or 0))
    for each in broken:
        mark = "This change is past its cap." if selection.kind == CAP else "This moves in spite of its N.C."
        if mark not in each.achieved.note:
            each.achieved.note = f"{each.achieved.note} {mark}".strip()

    def message() -> str:
        return _message(selection, broken)

    worst = fn.highest(each.excess for each in promises)
    visible = worst >= VISIBLE
    remedy = _remedy(selection, broken[0].achieved) if broken else ""
    quoting = [each.achieved for each in promises]
    address = broken[0].achieved.address if broken else ""
    if selection.kind == CAP:
        calc.warn_if(visible, message, remedy, code="cap-passed", quoting=quoting, figure=address)
    else:
        calc.warn_if(visible, message, remedy, code="no-change-moves", quoting=quoting, figure=address)
    slight = fn.all_of(worst > _NOISE, fn.negation(visible))
    calc.warn_if(slight, message, remedy, code="limit-passed-slightly", weight="note", quoting=quoting, figure=address)


def _message(selection: Selection, broken: list[_Promise]) -> str:
    limits, achieved = broken[0].limits, broken[0].achieved
    change = achieved.value or 0
    is_slight = (broken[0].excess.value or 0) < VISIBLE
    shown = f"{change:+.3%}" if is_slight else CHANGE.text(change)
    if selection.kind == NO_CHANGE:
        message = f"'{achieved.label}' is {shown}, although it is marked N.C."
    else:
        allowed = f"at least {precise(limits.least, CHANGE)}"
        if limits.most is not None and change > limits.most:
            allowed = f"at most {precise(limits.most, CHANGE)}"
        message = f"'{achieved.label}' is {shown}, although its cap holds it to {allowed}."
    if len(broken) > 1:
        message += f" In all, {len(broken)} changes are marked for this."
    return message


def _remedy(selection: Selection, achieved: Figure) -> str:
    remedy = "Check the selections on the loss costs, rates or factors under it."
    if achieved.column == _RERATED:
        remedy = (
            "The base rate and the other variables' new factors move this level's premium too. Limit those factors as "
            "well, or select the level's change so that its re-rated change is the one that you want."
        )
    if selection.kind == CAP and not selection.after_rounding:
        remedy = f"If rounding is the cause, make the cap hold after rounding (after_rounding = true). {remedy}"
    return remedy
