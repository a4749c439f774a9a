"""Which figures get other selections when one list of selections takes the place of another."""

from collections.abc import Iterable, Sequence

from exhibits.figures.address import parts_of
from exhibits.figures.explain import figures_at
from exhibits.figures.figure import Figure
from exhibits.figures.findings import InputError
from exhibits.figures.ledger import Ledger
from exhibits.figures.reads import ANY_ADDRESS, Reads, Recording, recorded_in
from exhibits.figures.result import Result
from exhibits.figures.selection import CAP, EVERY_COLUMN, EVERY_ROW, FORMULA, VALUE, Selection
from exhibits.replay.changes import CannotReplay, Override
from exhibits.replay.graph import Graph


class Reselection:
    """The difference between two lists of selections on one result."""

    def __init__(self, base: Result, old: Sequence[Selection], new: Sequence[Selection]) -> None:
        self._is_same_list = tuple(old) == tuple(new)
        self.addresses: set[str] = set()
        """Those at which the two lists have different selections."""
        self.figures: dict[Figure, tuple[Selection, ...]] = {}
        """The figures whose selections differ, each with its new ones."""
        self._withdrawn_rows: list[Selection] = []
        self._old: dict[Figure, tuple[Selection, ...]] = {}
        # Selections in different exhibits never meet the same figure, so their order among one another is no matter.
        old_exhibits, new_exhibits = _by_exhibit(old), _by_exhibit(new)
        for exhibit in old_exhibits | new_exhibits:
            before, after = old_exhibits.get(exhibit, []), new_exhibits.get(exhibit, [])
            if before != after:
                self._compare(base, before, after)

    def _compare(self, base: Result, before: list[Selection], after: list[Selection]) -> None:
        # The full calculation has shown which figures its selections on whole rows fit. No other has been tried.
        old_rows, new_rows = _on_whole_rows(before), _on_whole_rows(after)
        if new_rows != [each for each in old_rows if each in new_rows]:
            raise CannotReplay(f"{new_rows[-1].figure} has a new selection on a whole row")
        if any(parts_of(each.figure)[1] == EVERY_ROW for each in old_rows if each not in new_rows):
            raise CannotReplay("a selection on a whole exhibit is withdrawn")
        self._withdrawn_rows += [each for each in old_rows if each not in new_rows]
        old_ledger, new_ledger = Ledger(before), Ledger(after)
        old_by_address, new_by_address = _by_address(before), _by_address(after)
        for address in old_by_address | new_by_address:
            if old_by_address.get(address) != new_by_address.get(address):
                self.addresses.add(address)
            is_met = False
            for figure in figures_at(base, address):
                old, new = _selections_on(old_ledger, figure), _selections_on(new_ledger, figure)
                is_met = is_met or any(selection.figure == address for selection in old + new)
                if old != new:
                    self._old[figure], self.figures[figure] = old, new
            if not is_met:
                raise CannotReplay(f"{address} names no figure")

    def require_replayable(self) -> None:
        """An exclusion, an N.C. or a cap that holds after rounding changes the formulas themselves."""
        for figure, new in self.figures.items():
            if figure.frozen:
                raise CannotReplay(f"{figure.address} is N.C.")
            for selection in self._old[figure] + new:
                if selection.kind not in (VALUE, CAP, FORMULA) or selection.after_rounding:
                    raise CannotReplay(f"{figure.address} has a selection that shapes the formulas")

    def require_same_formulas(self) -> None:
        """For the findings alone. The checks counted what a formula refers to as used, and may find no other use."""
        if self._withdrawn_rows:
            raise CannotReplay(f"the selection on the whole row {self._withdrawn_rows[0].figure} is withdrawn")
        for figure in self.figures:
            if any(selection.kind == FORMULA for selection in figure.selections):
                raise CannotReplay(f"{figure.address} had a formula in the full calculation")

    def require_unread(self, reads: Reads) -> None:
        if ANY_ADDRESS in reads.addresses and not self._is_same_list:
            raise CannotReplay("the whole list of selections was read")
        for figure in self.figures:
            if figure in reads.selected or figure.address in reads.addresses:
                raise CannotReplay(f"the selections on {figure.address} were read")
        for address in self.addresses:
            if address in reads.addresses:
                raise CannotReplay(f"the selections on {address} were read")


def override_for(graph: Graph, base: Result, figure: Figure, selections: tuple[Selection, ...]) -> Override:
    """Of formulas, only the simple kind is replayed: one to a figure, which refers to inputs or to earlier cells."""
    if selections and selections[-1].kind == VALUE and selections[:-1] == figure.selections:
        return Override.of(base, figure, selections)  # whatever the full calculation had here, the value covers it
    replacing = [selection.kind for selection in selections if selection.kind != CAP]
    if FORMULA not in replacing:
        return Override.of(base, figure, selections)
    if len(replacing) > 1:
        raise CannotReplay(f"{figure.address} has a formula and another value")
    recording = Recording("")
    try:
        with recorded_in(recording):
            override = Override.of(base, figure, selections)
    except InputError as error:
        raise CannotReplay(f"the formula on {figure.address} is at fault") from error
    if recording.for_figures != Reads():
        raise CannotReplay(f"the shape of the formula on {figure.address} rests on a value")
    for referred in override.references(figure):
        assert isinstance(referred, Figure)
        if referred.exhibit is figure.exhibit:
            is_earlier = graph.positions[referred] < graph.positions[figure]
        else:
            is_earlier = referred.exhibit.holds_inputs and not figure.exhibit.holds_inputs
        # A formula that reads ahead is settled in several passes, which a replay does not imitate.
        if not is_earlier:
            raise CannotReplay(f"the formula on {figure.address} may read ahead")
    return override


def _selections_on(ledger: Ledger, figure: Figure) -> tuple[Selection, ...]:
    detail = figure.exhibit.rows[figure.row].detail
    covering = ledger.selections_on(figure.exhibit.name, figure.row, figure.column, detail=detail)
    misfits = [each for each in _on_whole_rows(covering) if each not in figure.selections]
    return tuple(each for each in covering if each not in misfits)


def _on_whole_rows(selections: Iterable[Selection]) -> list[Selection]:
    return [selection for selection in selections if parts_of(selection.figure)[2] == EVERY_COLUMN]


def _by_exhibit(selections: Iterable[Selection]) -> dict[str, list[Selection]]:
    grouped: dict[str, list[Selection]] = {}
    for selection in selections:
        grouped.setdefault(selection.figure.partition("/")[0], []).append(selection)
    return grouped


def _by_address(selections: Iterable[Selection]) -> dict[str, list[Selection]]:
    grouped: dict[str, list[Selection]] = {}
    for selection in selections:
        grouped.setdefault(selection.figure, []).append(selection)
    return grouped
