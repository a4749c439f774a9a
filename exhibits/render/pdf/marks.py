"""Figures as cells of a table: the signs that they carry, and the notes that explain those."""

from collections.abc import Mapping, Sequence
from string import ascii_lowercase

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formats import NO_CHANGE_TEXT
from exhibits.figures.selection import CAP, EXCLUDE, Selection
from exhibits.render.pdf.tables import Cell
from exhibits.render.selection_text import describe

SELECTED, EXCLUDED, ENTERED = "*", "†", "‡"
LEGEND = {
    SELECTED: "Selected: a judgment has set or limited the figure that the method computed.",
    EXCLUDED: "Excluded: left out of the averages and fits that would use it.",
    ENTERED: "Entered: supplied to the review, and not computed by it.",
    NO_CHANGE_TEXT: "No change: what is now in force stays exactly as it is.",
}


class Marks:
    """Makes the cells of one exhibit, and gathers the notes that they call for."""

    def __init__(self, selections: Sequence[Selection], exhibits: Mapping[str, Exhibit] | None = None) -> None:
        """``exhibits`` give the selections' formulas their names."""
        self._selections, self._exhibits = selections, exhibits or {}
        self._selected: dict[Selection, list[Figure]] = {}
        self._signs: set[str] = set()
        self._letters: dict[str, str] = {}

    def cell(self, content: Figure | str | None) -> Cell:
        if not isinstance(content, Figure):
            return Cell(content or "")
        plain = self.unmarked(content)
        for selection in content.selections:
            self._selected.setdefault(selection, []).append(content)
        if content.excluded:
            return Cell(plain.text, EXCLUDED + plain.mark, "excluded")
        if takes_effect(content):
            return Cell(plain.text, SELECTED + plain.mark, "selected")
        if content.entered:
            self._signs.add(ENTERED)
            return Cell(plain.text, ENTERED + plain.mark, "entered")
        return plain

    def unmarked(self, content: Figure | str | None) -> Cell:
        """A cell with its footnote only, as a manual prints it."""
        if not isinstance(content, Figure):
            return Cell(content or "")
        if content.text == NO_CHANGE_TEXT:
            self._signs.add(NO_CHANGE_TEXT)
        if content.note and content.note not in self._letters:
            rounds, letter = divmod(len(self._letters), len(ascii_lowercase))
            self._letters[content.note] = ascii_lowercase[letter] * (rounds + 1)
        return Cell(content.text, self._letters.get(content.note, ""))

    def notes(self) -> list[tuple[str, str]]:
        return [
            *((letter, note) for note, letter in self._letters.items()),
            *(self._selection_note(selection, figures) for selection, figures in self._selected.items()),
            *((sign, meaning) for sign, meaning in LEGEND.items() if sign in self._signs),
        ]

    def _selection_note(self, selection: Selection, figures: list[Figure]) -> tuple[str, str]:
        first, number = figures[0], self._selections.index(selection) + 1
        what = f"Selection {number}, {_lower(describe(selection, first, self._exhibits))}"
        if selection.kind == EXCLUDE:
            return EXCLUDED, f"{what}. {selection.reason}".strip()
        if not any(map(takes_effect, figures)):
            return "", f"{what}, which no figure here reaches. {selection.reason}".strip()
        if len(set(figures)) == 1 and first.computed is not None:
            what += f"; computed {first.format.text(first.computed)}"
        return SELECTED, f"{what}. {selection.reason}".strip()


def takes_effect(figure: Figure) -> bool:
    """Whether a selection settles the figure. A cap that it stays within does not."""
    return figure.moved or any(selection.kind != CAP for selection in figure.selections)


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]
