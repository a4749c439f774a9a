"""The ledger: a review's exhibits while they are being computed, and the selections that wait for their figures."""

import difflib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import Any, NamedTuple, Protocol

from exhibits.figures.address import address_of, parts_of
from exhibits.figures.exhibit import ASSUMPTIONS, Column, Exhibit, Line, Step
from exhibits.figures.figure import Figure, figures_in
from exhibits.figures.findings import FAULTS, Failures, Finding, InputError, Weight
from exhibits.figures.formula import ONE, Constant, Expr
from exhibits.figures.functions import is_number, or_else, unequal
from exhibits.figures.language.syntax import Place
from exhibits.figures.reads import (
    ANY_ADDRESS,
    SELECTION_TESTS,
    SelectionTest,
    current_reads,
    for_findings,
    note_value_read,
    unrecorded,
)
from exhibits.figures.selection import EVERY_COLUMN, EVERY_ROW, EXCLUDE, FORMULA, NO_CHANGE, Selection


@dataclass(frozen=True)
class Check:
    """Something that Python decided on a value. A workbook's exhibit is out of date once ``expr`` has another."""

    exhibit: str
    what: str
    expr: Expr
    steers: bool = True
    """Whether the value chose between ways of calculating, rather than being checked for its range."""
    typed_over: bool = False
    """Whether ``expr`` is a figure that may move with its inputs, but may not be typed over."""
    finding: str = ""
    """The code of the finding that ``expr`` is the condition of, or is quoted by. No figure rests on such a check."""


@dataclass(frozen=True)
class StandIn:
    """Figures that hold a default for want of an input, and the warning that is due if a result rests on them."""

    figures: tuple[Figure, ...]
    condition: Expr
    quoting: tuple[Expr, ...]
    finding: Finding


@dataclass(frozen=True)
class Support:
    """Columns of an exhibit that are there to be read, or all of them if none is named. See `Ledger.support`."""

    columns: tuple[str, ...]
    because: str
    remedy: str


class Match(NamedTuple):
    """A selection, its position in the review's list, and all the figures that it has met."""

    position: int
    selection: Selection
    figures: list[Figure]


class PlacesFormulas(Protocol):
    def place(
        self, ledger: "Ledger", position: int, selection: Selection, place: Place, named: bool
    ) -> Selection | None:
        """A formula selection with its references looked up; None if it is on a whole row and does not fit here.

        ``named`` is false where a method asks before it has named the figure.
        """


def _note_looked_up(address: str) -> None:
    reads = current_reads()
    if reads is not None:
        reads.addresses[address] = None


class Ledger:
    def __init__(self, selections: Sequence[Selection] = ()) -> None:
        self._selections = tuple(selections)
        self.exhibits: dict[str, Exhibit] = {}
        self.findings: list[Finding] = []
        self._warned: set[Finding] = set()
        self.failures: Failures | None = None  # set by a caller that will report them: see `apart`
        self.checks: list[Check] = []
        self.delivered: list[Figure] = []
        self.stand_ins: list[StandIn] = []
        self.supporting: list[Expr] = []  # single figures that count as support; see `support`
        self._support: dict[str, list[Support]] = {}
        self._support_patterns: set[str] = set()
        self._matched: dict[int, list[Figure]] = {}
        self._current = ASSUMPTIONS
        self._waiting: dict[tuple[str, str], list[tuple[int, str]]] = {}
        for position, selection in enumerate(self._selections):
            exhibit, row, column = parts_of(selection.figure)
            self._waiting.setdefault((exhibit, column), []).append((position, row))
        self._with_whole_rows = {name for name, column in self._waiting if column == EVERY_COLUMN} - {ASSUMPTIONS}
        self.formulas: PlacesFormulas | None = None  # set by the engine
        self.promised: dict[str, Figure] = {}  # by address: see `keep_promise`

    @property
    def selections(self) -> tuple[Selection, ...]:
        """All of them. A method that reads this or `matched` makes every what-if calculate afresh."""
        _note_looked_up(ANY_ADDRESS)
        return self._selections

    @property
    def matched(self) -> dict[int, list[Figure]]:
        """By the position of each selection, the figures that it has met so far."""
        _note_looked_up(ANY_ADDRESS)
        return self._matched

    def exhibit(
        self,
        name: str,
        title: str,
        step: Step,
        columns: Iterable[Column],
        *,
        coverage: str = "",
        note: str = "",
        row_heading: str = "",
    ) -> Exhibit:
        """Start an exhibit."""
        if name in self.exhibits:
            raise InputError(f"Two exhibits would both be named '{name}'.", "Give one of their segments another name.")
        exhibit = self.exhibits[name] = Exhibit(name, title, step, coverage, note, row_heading, ledger=self)
        exhibit.add_columns(columns)
        self._current = name
        return exhibit

    def selections_on(self, exhibit: str, row: str, column: str, *, detail: bool = True) -> list[Selection]:
        """The selections that a figure will get, for a loop or an N.C. that must know before it is named."""
        _note_looked_up(address_of(exhibit, row, column))
        _note_looked_up(address_of(exhibit, row, EVERY_COLUMN))
        if detail:
            _note_looked_up(address_of(exhibit, EVERY_ROW, column))
        started = self.exhibits.get(exhibit)
        like = started.columns.get(column) if started else None
        selections = []
        for position in self._positions(exhibit, row, column, detail):
            selection = self._placed(position, (exhibit, row, column), like)
            if selection is not None:
                selections.append(selection)
        return selections

    def has_selection_at(self, exhibit: str, row: str, column: str) -> bool:
        """Whether a selection has this very address. One on the whole row or column does not count."""
        _note_looked_up(address_of(exhibit, row, column))
        return any(named == row for _, named in self._waiting.get((exhibit, column), ()))

    def selections_meeting(self, figures: Iterable[Figure]) -> list[Match]:
        """The selections that have met any of these figures, in order."""
        positions = set()
        for figure in figures:
            figure.note_selections_read()
            exhibit = figure.exhibit
            if (exhibit.name, figure.column) in self._waiting or exhibit.name in self._with_whole_rows:
                detail = exhibit.rows[figure.row].detail
                for position in self._positions(exhibit.name, figure.row, figure.column, detail):
                    is_on_row = self._selections[position].figure.endswith(f"/{EVERY_COLUMN}")
                    if not is_on_row or figure in self._matched.get(position, ()):
                        positions.add(position)
        return [Match(position, self._selections[position], self._matched[position]) for position in sorted(positions)]

    def selections_where(self, test: SelectionTest) -> list[Match]:
        """The selections on the figures that meet a test, which must be registered with `selection_test`."""
        assert test in SELECTION_TESTS
        selected: dict[Figure, None] = {}
        for figures in self._matched.values():
            selected.update(dict.fromkeys(figures))
        with unrecorded():  # a replay makes the test itself
            doubtful = [figure for figure in selected if test(figure)]
        return self.selections_meeting(doubtful)

    def _positions(self, exhibit: str, row: str, column: str, detail: bool) -> list[int]:
        """Of the selections whose addresses cover this one. Those on a whole row may yet not fit the figure."""
        starred = detail and exhibit != ASSUMPTIONS
        waiting = self._waiting.get((exhibit, column), [])
        if exhibit in self._with_whole_rows:
            waiting = sorted([*waiting, *self._waiting[exhibit, EVERY_COLUMN]])
        return [position for position, named in waiting if named == row or (starred and named == EVERY_ROW)]

    def _placed(self, position: int, place: Place, like: Figure | Column | None) -> Selection | None:
        """A selection ready to apply at a place; None if it is on a whole row, and does not fit there.

        ``like`` is the figure at that place, or failing that what is known of its column.
        """
        selection = self._selections[position]
        if like is not None and selection.figure.endswith(f"/{EVERY_COLUMN}"):
            fits_kind = {EXCLUDE: like.excludable, NO_CHANGE: like.freezable}.get(selection.kind, True)
            if like.helper or not fits_kind:
                return None
        if selection.kind != FORMULA or self.formulas is None:
            return selection
        return self.formulas.place(self, position, selection, place, isinstance(like, Figure))

    def keep_promise(self, figure: Figure) -> Figure:
        """If formulas have read this figure before it was named, the object that they hold becomes the figure."""
        promise = self.promised.pop(figure.address, None)
        if promise is None:
            return figure
        Figure.__init__(promise, figure.exhibit, figure.row, figure.column, figure.formula, figure.format)
        return promise

    def enter(self, figure: Figure) -> None:
        """Apply the selections on a figure that has just been named."""
        exhibit = figure.exhibit
        self._current = exhibit.name
        if (exhibit.name, figure.column) not in self._waiting and exhibit.name not in self._with_whole_rows:
            return
        place = (exhibit.name, figure.row, figure.column)
        selections = []
        for position in self._positions(*place, exhibit.rows[figure.row].detail):
            selection = self._placed(position, place, figure)
            if selection is not None:
                self._check_fit(position, figure)
                self._matched.setdefault(position, []).append(figure)
                selections.append(selection)
        if not selections or figure.frozen:
            return
        if any(selection.kind == FORMULA for selection in selections):
            figure.select(selections)  # recorded, because a formula may not turn blank
        else:
            with unrecorded():  # a replay applies selections in the same way
                figure.select(selections)

    def _check_fit(self, position: int, figure: Figure) -> None:
        kind = self._selections[position].kind
        if kind == EXCLUDE and not figure.excludable:
            problem = "is not a point that an average or a fit can leave out"
        elif kind == NO_CHANGE and not figure.freezable:
            problem = "is not a change that can be set to N.C."
        else:
            return
        raise InputError(
            f"A selection of kind '{kind}' does not fit here: '{figure.label}' {problem.rstrip('.')}.",
            "Select a value or a cap instead, or choose another figure.",
            figure=figure.address,
            selection=position,
        )

    def refuse_selections(self, line: Line, column: str, source: Figure) -> None:
        """Stop with an error if a selection is on a cell that is about to be named as a copy of ``source``."""
        exhibit = line.exhibit
        positions = self._positions(exhibit.name, line.key, column, exhibit.rows[line.key].detail)
        if not positions:
            return
        figure = self._selections[positions[0]].figure
        raise InputError(
            f"The selection on '{figure}' is on a copy, which only repeats '{source.label}'.",
            f"Make the selection on its source, '{source.address}', instead.",
            figure=figure,
            selection=positions[0],
        )

    def unmatched(self) -> list[Finding]:
        """An error for each selection that has met no figure."""
        return [
            Finding(
                f"The selection on '{selection.figure}' names no figure of this review.",
                self.nearest(selection.figure) + "Correct its address, or withdraw it.",
                figure=selection.figure,
                selection=position,
            )
            for position, selection in enumerate(self._selections)
            if position not in self._matched
        ]

    def nearest(self, address: str) -> str:
        """A sentence that names the address most like this one; empty if none is."""
        names = difflib.get_close_matches(address.split("/")[0], self.exhibits, n=1)
        addresses = [figure.address for name in names for figure in self.exhibits[name].figures()]
        return "".join(f"The nearest is '{near}'. " for near in difflib.get_close_matches(address, addresses, n=1))

    def warn(self, message: str, remedy: str = "", *, code: str = "", weight: Weight = "check", **where: Any) -> None:
        """Add a warning that no selection can bring or take away. Use `warn_if` for one that rests on figures."""
        if self.failures is not None and self.failures.errors:
            return  # it may speak only of what the failed segment did not build
        finding = Finding(message, remedy, level="warning", code=code, weight=weight, **where)
        if finding not in self._warned:
            self._warned.add(finding)
            self.findings.append(finding)

    def warn_if(
        self,
        condition: Expr,
        message: str | Callable[[], str],
        remedy: str = "",
        *,
        code: str,
        weight: Weight = "check",
        quoting: Iterable[Expr] = (),
        **where: Any,
    ) -> bool:
        """Add a warning if a condition holds, and return whether it does. A blank counts as false.

        The condition is recorded whether it holds or not, and so is ``quoting`` when it does: list there every
        expression whose value the message shows. The findings then stand for as long as all of these keep their
        values, which can be told from the formulas alone. Give ``message`` as a function where it is costly to
        write, or cannot be written unless the condition holds.
        """
        self.watch(condition, "whether this finding arises", code)
        with for_findings():
            if not condition.value:
                return False
            text = message if isinstance(message, str) else message()
        for expr in quoting:
            self.watch(expr, "a number that this finding quotes", code)
        self.warn(text, remedy, code=code, weight=weight, **where)
        return True

    def watch(self, expr: Expr, what: str, code: str) -> None:
        """Record that findings of this code rest on an expression's value, as when a quick test rules many out."""
        if not isinstance(expr, Constant):
            self.checks.append(Check(self._current, what, expr, steers=False, finding=code))
            with for_findings():
                note_value_read(expr)

    @contextmanager
    def apart(self, key: str) -> Iterator[None]:
        """Do one segment's work so that an error in it does not hide the errors of the other segments.

            for segment in segments:
                with calc.apart(segment):
                    indications[segment] = indicate(calc, segment)

        An error ends the block, and the loop goes on. The calculation has then failed, and runs on only to find
        more errors, so later steps need not allow for what is missing. Outside the engine the error is just raised.
        """
        failures = self.failures
        if failures is None:
            yield
            return
        try:
            yield
        except InputError as error:
            failures.add(key, error)
        except FAULTS:
            if not failures.errors:
                raise
            failures.keys.add(key)

    def pin(self, expr: Expr, what: str) -> float | None:
        """Return an expression's value for Python to act on, and record that the calculation rests on it.

        Use this rather than ``expr.value`` when a number shapes an exhibit, as a count of years does. A workbook's
        formulas cannot redo what Python did with it, so the workbook marks the current exhibit as out of date if an
        edit changes the value. ``what`` tells its reader what was settled: "how many years the fit uses".

        A blank gives None.
        """
        if not isinstance(expr, Constant):
            self.checks.append(Check(self._current, what, expr))
        return expr.value

    def decide(self, condition: Expr, what: str) -> bool:
        """Return whether a condition holds, for an ``if`` in Python, and record that the calculation rests on it.

        This is `pin` for a choice that no formula can carry, such as which years a review uses. The workbook has
        only the branch that was taken, so it marks the current exhibit as out of date if an edit reverses the
        condition. ``what`` names the choice for its reader: "whether any year has weight". A blank counts as false.
        """
        return bool(self.pin(condition, what))

    def require(self, condition: Expr, message: str | Callable[[], str], remedy: str, **where: Any) -> None:
        """Stop with an error unless the condition holds. Give a message that quotes a figure as a function."""
        if not condition.value:
            raise InputError(message if isinstance(message, str) else message(), remedy, **where)
        self.checks.append(Check(self._current, "a figure is in the range that the method allows", condition, False))

    def is_blank(self, expr: Expr, what: str) -> bool:
        """Branch in Python on whether an expression is blank."""
        return expr.value is None if isinstance(expr, Constant) else not self.decide(is_number(expr), what)

    def hold(self, figures: Iterable[Figure], what: str) -> None:
        """Mark figures that may follow their inputs in a workbook, but must not be typed over there.

        Use this when a selection on a figure does more than replace it, as a selected change does when it reaches
        back to the factors. A workbook's formulas cannot follow that, so typing over the figure marks the current
        exhibit as out of date. ``what`` names the step that would be missed. No value changes, and selections made
        in the review still apply.
        """
        self.checks += [Check(self._current, what, figure, steers=False, typed_over=True) for figure in figures]

    def moved(self, figures: Iterable[Figure]) -> bool:
        """Branch in Python on whether a selection has changed the value of any of these."""
        figures = list(figures)
        self.hold(figures, "whether a selection moves this figure, which changes the way of calculating")
        selected = [figure for figure in figures if figure.final is not figure.formula]
        for figure in selected:
            self.pin(or_else(unequal(figure, figure.formula), is_number(figure)), "which selections move a figure")
        return any(figure.moved for figure in selected)

    def deliver(self, *exprs: Expr) -> None:
        """Mark figures as final results of the review. Those on manual pages are so already.

        A selection that reaches no final result draws a warning that it has no effect, so deliver each figure that
        is an answer in itself, such as the selected change. Also deliver a figure whose selections were read with
        `selections_on` and have had their effect there. No value changes.
        """
        self.delivered.extend(figures_in(exprs))

    def support(self, exhibit: str, *columns: str, because: str = "", remedy: str = "") -> None:
        """Declare that an exhibit, or some of its columns, is there to be read although nothing filed follows from it.

        The inputs behind it then count as used. ``exhibit`` is a name, in which ``*`` stands for any text; columns of
        a table are those of ``data.<table>``, and assumptions those of ``assumptions``.

        Give ``because`` where the exhibit documents figures that were supplied ready-made. It ends the sentence
        "This selection has no effect: …", and a selection near the computed value then draws a note at most.
        """
        self._support.setdefault(exhibit, []).append(Support(columns, because, remedy))
        if "*" in exhibit:
            self._support_patterns.add(exhibit)

    def support_in(self, exhibit: Exhibit) -> set[str]:
        """The columns of an exhibit that are declared as support."""
        columns: set[str] = set()
        for support in self._support_for(exhibit):
            columns.update(support.columns or exhibit.columns)
        return columns

    def explained_support(self, figure: Figure) -> Support | None:
        """The declaration that says why a figure moves less than it seems to, if there is one."""
        for support in self._support_for(figure.exhibit):
            if support.because and (not support.columns or figure.column in support.columns):
                return support
        return None

    def _support_for(self, exhibit: Exhibit) -> list[Support]:
        found = list(self._support.get(exhibit.name, ()))
        for pattern in sorted(self._support_patterns):
            if fnmatchcase(exhibit.name, pattern):
                found += self._support[pattern]
        return found

    def stand_in(
        self,
        figures: Iterable[Figure],
        message: str,
        remedy: str,
        *,
        when: Expr = ONE,
        quoting: Iterable[Expr] = (),
        code: str = "default-used",
        weight: Weight = "check",
        **where: Any,
    ) -> None:
        """Declare that figures hold a default because an input is missing, as a factor of 1 does without a triangle.

        The warning is given if a result rests on any of them, no value is selected for it, and ``when`` holds. For
        the default of an assumption, `Assumption.if_unset` does the same.
        """
        finding = Finding(message, remedy, level="warning", code=code, weight=weight, **where)
        self.stand_ins.append(StandIn(tuple(figures), when, tuple(quoting), finding))
