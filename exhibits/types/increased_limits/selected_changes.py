"""Selections on changes, which reach back to the factors that the changes are measured from."""

from dataclasses import dataclass, field

from exhibits.figures import functions as fn
from exhibits.figures.exhibit import TOTAL, Line
from exhibits.figures.figure import Figure
from exhibits.figures.formula import ZERO, Expr
from exhibits.figures.result import SUMMARY
from exhibits.figures.selection import CAP, FORMULA, VALUE, Limits, Selection, apply_selections, limits_of
from exhibits.inputs.calculation import Calculation
from exhibits.methods.rates.capped_rounding import round_within_caps


@dataclass(frozen=True)
class Judgment:
    """What the analyst has selected on one row's change, read before that change can be computed."""

    line: Line
    on_indicated: list[Selection]
    on_selected: list[Selection]
    overruled: bool
    """An N.C. above this row leaves its selections without effect."""
    _unselected: list[Expr] = field(default_factory=list)
    """The change without this row's selections, once `applied_to` has been given it."""

    @classmethod
    def on(cls, calc: Calculation, line: Line, *, frozen: bool) -> "Judgment":
        """A value, formula or cap on the indicated change counts as the first selection on the selected change."""
        name, detail = line.exhibit.name, line.key != TOTAL
        indicated = calc.selections_on(name, line.key, "indicated_change", detail=detail)
        selected = calc.selections_on(name, line.key, "selected_change", detail=detail)
        return cls(line, [each for each in indicated if each.kind in (VALUE, FORMULA, CAP)], selected, frozen)

    @property
    def freezes(self) -> bool:
        return self.overruled or apply_selections(ZERO, self.on_selected).frozen

    @property
    def may_move(self) -> bool:
        return bool(self.on_indicated or self.on_selected) and not self.freezes

    @property
    def held_limits(self) -> Limits:
        """Those of the caps that hold after rounding."""
        return limits_of([*self.on_indicated, *self.on_selected], after_rounding=True)

    def applied_to(self, change: Expr) -> Expr:
        self._unselected.append(change)
        return apply_selections(change, [*self.on_indicated, *self.on_selected]).final

    def factor(self, so_far: Expr, current: Expr) -> Expr:
        """The factor of a single limit or cell, given what it would be without this row's selections."""
        if self.freezes:
            return current
        if not self.may_move:
            return so_far
        ratio = 1 + self.applied_to(so_far / current - 1)
        moved = round_within_caps(current * ratio, 2, current, [*self.on_indicated, *self.on_selected])
        return fn.when(fn.equal(ratio, so_far / current), so_far, moved)

    def report(self, calc: Calculation, factor: Figure, current: Figure, *, files: bool = True) -> None:
        """Name ``filed_change`` from the final factor, and ``selected_change`` as that after the row's selections.

        Without ``files``, the filed change is measured elsewhere, and is left to be named later.
        """
        line = self.line
        start = factor / current - 1
        # An N.C. prints as one only while it is true: a selection on a reported figure can still move this.
        if files:
            start = filed = line.put("filed_change", start)
            filed.frozen = self.freezes and filed.value == 0
        if self._unselected and any(each.reads_computed for each in [*self.on_indicated, *self.on_selected]):
            # The filed change has been through the selections already, and COMPUTED / 2 would halve it again.
            start = self._unselected[-1]
        if not self.overruled:
            start = apply_selections(start, self.on_indicated).final
        selected = line.put("selected_change", start, frozen=self.overruled, judgment=line.exhibit.name == SUMMARY)
        selected.frozen = selected.frozen and selected.value == 0
        indicated = line.get("indicated_change")
        changes = [selected] if indicated is None else [indicated, selected]
        calc.hold(changes, "a selected change, which reaches back to the factors")
        if self.may_move and self.on_indicated and indicated is not None:
            calc.deliver(indicated)
        if self.may_move and self.on_selected:
            calc.deliver(selected)
