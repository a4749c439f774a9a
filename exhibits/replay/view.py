"""A replay as a whole `Result`, whose exhibits, figures and formulas are copied only when someone reads them.

A page shows a few hundred of a review's tens of thousands of figures, so copying all would cost far more than the
replay. Nor can the unchanged ones be shared: a figure knows its exhibit, and would lead back to the old numbers.

Threads may read one view at once. Copies are filed with ``setdefault``, so all threads get the same objects.
"""

from dataclasses import fields, is_dataclass, replace
from functools import cached_property
from typing import Any

from exhibits.figures.exhibit import Exhibit, Row
from exhibits.figures.figure import Figure, figures_in
from exhibits.figures.findings import Finding
from exhibits.figures.formats import Format
from exhibits.figures.formula import Call, Constant, Expr, Solved
from exhibits.figures.result import Result
from exhibits.figures.selection import Selection
from exhibits.replay.changes import Changes

_HOLDS_NO_FIGURE = {str, int, float, bool, type(None), Format, Row, Selection, Constant}


class Copies:
    """The full calculation's objects as they are after some changes."""

    def __init__(self, changes: Changes) -> None:
        self.changes = changes
        self._made: dict[Any, Any] = {}

    def of(self, original: Any) -> Any:
        """Whatever a result holds, with each figure, formula and exhibit in it replaced by its copy."""
        if type(original) in _HOLDS_NO_FIGURE:
            return original
        if isinstance(original, Figure):
            return self.figure(original)
        if isinstance(original, Expr):
            return self._formula(original)
        if isinstance(original, Exhibit):
            return self._exhibit(original)
        if isinstance(original, dict):
            return {key: self.of(value) for key, value in original.items()}
        if type(original) in (tuple, list):
            return type(original)(map(self.of, original))
        if is_dataclass(original) and not isinstance(original, type):
            return replace(original, **{each.name: self.of(getattr(original, each.name)) for each in fields(original)})
        return original

    def figure(self, original: Figure) -> Figure:
        copy: Figure | None = self._made.get(original)
        if copy is None:
            copy = self._made.setdefault(original, ReplayedFigure(original, self))
        return copy

    def _exhibit(self, original: Exhibit) -> Exhibit:
        copy: Exhibit | None = self._made.get(original)
        if copy is None:
            copy = self._made.setdefault(original, _stand_in(ReplayedExhibit, original, self))
        return copy

    def _formula(self, root: Expr) -> Expr:
        """Copy the calls as far as the figures that they read. A formula may be deeper than Python's stack."""
        made = self._made
        waiting = [root]
        while waiting:
            expr = waiting.pop()
            if expr in made:
                continue
            missing = [each for each in expr.operands if isinstance(each, Call | Solved) and each not in made]
            if missing:
                waiting += [expr, *missing]
            else:
                made.setdefault(expr, self._with_copied_operands(expr))
        copy: Expr = made[root]
        return copy

    def _with_copied_operands(self, expr: Expr) -> Expr:
        if isinstance(expr, Solved):
            # The results of one fit go on sharing one tuple of inputs.
            if expr.inputs not in self._made:
                self._made.setdefault(expr.inputs, self.of(expr.inputs))
            return Solved(expr._value, expr.method, self._made[expr.inputs])
        assert isinstance(expr, Call)
        args = self.of(expr.args)
        if any(copy._value != arg._value for copy, arg in zip(args, expr.args, strict=True)):
            return Call(expr.operation, args)
        same = object.__new__(Call)
        same.operation, same.args, same._value = expr.operation, args, expr._value
        return same


class ReplayedFigure(Figure):
    """Python calls ``__getattr__`` for a slot that is still empty, which is when it is copied."""

    __slots__ = ("_copies", "_original")

    def __init__(self, original: Figure, copies: Copies) -> None:
        self._original, self._copies = original, copies
        self._value = copies.changes.value_of(original)
        self._selections = copies.changes.selections_of(original)

    def __getattr__(self, name: str) -> Any:
        if name not in Figure.__slots__:
            raise AttributeError(name)
        value = getattr(self._original, name)
        if name == "_final" and (override := self._copies.changes.overrides.get(self._original)):
            value = override.final
        value = self._copies.of(value)
        setattr(self, name, value)
        return value


class _CopiedOnUse:
    """A field of a dataclass that is copied from the original when it is first read."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        if instance is None:
            return self
        value = instance._copies.of(getattr(instance._original, self.name))
        return vars(instance).setdefault(self.name, value)


def _fields_copied_on_use(cls: Any) -> Any:
    for each in fields(cls):
        setattr(cls, each.name, _CopiedOnUse(each.name))
    return cls


def _stand_in(cls: type, original: Any, copies: Copies, **own: Any) -> Any:
    instance: Any = object.__new__(cls)
    vars(instance).update(_original=original, _copies=copies, **own)
    return instance


@_fields_copied_on_use
class ReplayedExhibit(Exhibit):
    pass


@_fields_copied_on_use
class ReplayedResult(Result):
    # `dataclasses.replace` makes an instance that has all of its fields, and is no view.
    _copies: Copies | None = None

    def figure(self, address: str) -> Figure | None:
        """This copies one figure, where looking in its exhibit would copy all that the exhibit has."""
        if self._copies is None:
            return super().figure(address)
        original = self._copies.changes.base.figure(address)
        return None if original is None else self._copies.figure(original)

    def readers_of(self, figure: Figure) -> list[Figure]:
        """The full calculation's readers, but for those whose selections now read something else."""
        if self._copies is None or not isinstance(figure, ReplayedFigure):
            return super().readers_of(figure)
        changes, original = self._copies.changes, figure._original
        readers = [reader for reader in changes.base.readers_of(original) if reader not in changes.overrides]
        for reader, override in changes.overrides.items():
            if original in figures_in([reader.formula, override.final]):
                readers.append(reader)
        if changes.overrides.keys() & readers:
            order = {name: place for place, name in enumerate(changes.base.exhibits)}
            readers.sort(key=lambda reader: (order[reader.exhibit.name], reader.exhibit.figures().index(reader)))
        return [self._copies.figure(reader) for reader in readers]

    @cached_property
    def judgments(self) -> list[Figure]:
        if self._copies is None:
            return super().judgments
        return [self._copies.figure(figure) for figure in self._copies.changes.base.judgments]

    @cached_property
    def figures(self) -> dict[str, float]:
        if self._copies is None:
            return super().figures
        changes = self._copies.changes
        figures = dict(changes.base.figures)
        for expr, value in changes.values.items():
            if isinstance(expr, Figure) and value is not None:
                figures[expr.address] = value
        return figures


def as_result(changes: Changes, findings: tuple[Finding, ...]) -> Result:
    own = {"selections": changes.selections, "findings": findings, "recording": None}
    result: Result = _stand_in(ReplayedResult, changes.base, Copies(changes), **own)
    return result


def copies_made(result: Result) -> int:
    """How many objects a replayed result has made so far, as a measure of its memory."""
    if isinstance(result, ReplayedResult) and result._copies is not None:
        return len(result._copies._made)
    return 0


def changes_behind(result: Result) -> Changes | None:
    """How a replayed result differs from its full calculation; None for any other result."""
    if isinstance(result, ReplayedResult) and result._copies is not None:
        return result._copies.changes
    return None
