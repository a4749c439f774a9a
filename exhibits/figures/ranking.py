"""A review's judgments with what their alternatives would give, as plain numbers that a page or a PDF can show."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from exhibits.figures.address import address_of
from exhibits.figures.exhibit import TOTAL
from exhibits.figures.result import SUMMARY
from exhibits.figures.rounding import same

INDICATED, FILED = "indicated_change", "filed_change"
MEASURES = {INDICATED: "Indicated change", FILED: "Filed change"}
"""The columns of the summary that a ranking can measure."""


@dataclass(frozen=True)
class Alternative:
    """Another choice for one judgment, with all the others as they are."""

    label: str
    text: str
    """Its values as they print; empty where it only withdraws selections on several figures."""
    changes: Mapping[str, float] = field(default_factory=dict)
    """By address, the summary's changes that it would move, at their new values."""
    error: str = ""
    """Why the review cannot be calculated with it."""

    @property
    def in_words(self) -> str:
        return f"{self.label}: {self.text}" if self.text else self.label


@dataclass(frozen=True)
class Judgment:
    address: str
    """The first of its figures, to link to."""
    figures: tuple[str, ...]
    """A row of development factors is one judgment, and so are the exclusions of an exhibit."""
    label: str
    step: str
    coverage: str
    text: str
    """What the review has now."""
    is_selected: bool
    alternatives: tuple[Alternative, ...] = ()


@dataclass(frozen=True)
class Move:
    """What an alternative would make of one change of the summary."""

    alternative: Alternative
    change: float
    difference: float


@dataclass(frozen=True)
class Bar:
    """How far one judgment could move one change of the summary."""

    judgment: Judgment
    moves: tuple[Move, ...]
    """From the lowest to the highest."""

    @property
    def lowest(self) -> Move | None:
        """The furthest move down, if any is down."""
        return None if same(self.low, 0) else self.moves[0]

    @property
    def highest(self) -> Move | None:
        return None if same(self.high, 0) else self.moves[-1]

    @property
    def low(self) -> float:
        return min([0.0, *(move.difference for move in self.moves)])

    @property
    def high(self) -> float:
        return max([0.0, *(move.difference for move in self.moves)])

    @property
    def swing(self) -> float:
        """The range of the change over the present choice and its alternatives."""
        return self.high - self.low


@dataclass(frozen=True)
class Ranking:
    measure: str
    lines: Mapping[str, str]
    """The labels of the summary's rows that have this change, by key, with the total first."""
    changes: Mapping[str, float]
    """The present changes, by address."""
    judgments: tuple[Judgment, ...]
    """All of them in the order of the exhibits, with those that have no alternative or no effect."""

    def present(self, line: str = TOTAL) -> float:
        return self.changes[address_of(SUMMARY, line, self.measure)]

    def bar(self, judgment: Judgment, line: str = TOTAL) -> Bar:
        address, present = address_of(SUMMARY, line, self.measure), self.present(line)
        moves = []
        for alternative in judgment.alternatives:
            if not alternative.error:
                change = alternative.changes.get(address, present)
                moves.append(Move(alternative, change, change - present))
        return Bar(judgment, tuple(sorted(moves, key=lambda move: move.difference)))

    def bars(self, line: str = TOTAL) -> list[Bar]:
        """The judgments that could move a line's change, with the widest swing first."""
        bars = [self.bar(judgment, line) for judgment in self.judgments]
        return sorted((bar for bar in bars if not same(bar.swing, 0)), key=lambda bar: -bar.swing)

    @property
    def untried(self) -> list[tuple[Judgment, Alternative]]:
        """The alternatives with which the review cannot be calculated."""
        return [(judgment, each) for judgment in self.judgments for each in judgment.alternatives if each.error]
