"""What Python code has read of the figures during a calculation.

A formula can be evaluated again with other operands. An ``if``, a message or a fit that Python made of a value cannot.
So each such read is recorded, by the attribute that gives the value, and a what-if that would change anything that was
read calculates afresh. A method that reads more than it needs makes what-ifs slower, but cannot make them wrong.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exhibits.figures.figure import Figure
    from exhibits.figures.formula import Expr

ANY_ADDRESS = "*"
"""Among `Reads.addresses`, this says that the whole list of selections was read."""


@dataclass
class Reads:
    """Each dictionary is a set that keeps its order, so that equal results are stored as equal bytes."""

    values: dict[Expr, None] = field(default_factory=dict)
    selected: dict[Figure, None] = field(default_factory=dict)
    """Figures whose selections were read."""
    addresses: dict[str, None] = field(default_factory=dict)
    """Addresses whose selections were looked up."""


@dataclass(frozen=True)
class FlowRead:
    """A check asked whether the value of any of these figures flows into a result, and got this answer."""

    figures: tuple[Figure, ...]
    flows: bool


@dataclass(frozen=True)
class Recording:
    """All that a result rests on besides its formulas."""

    inputs: str
    """A hash of the review, leaving out its selections."""
    for_figures: Reads = field(default_factory=Reads)
    for_findings: Reads = field(default_factory=Reads)
    """What was read only to decide on a warning or to word it. No figure's value rests on these."""
    flows: list[FlowRead] = field(default_factory=list)
    results: list[Figure] = field(default_factory=list)
    """The figures that `flows` are measured against: those delivered, and those that the manual pages print."""
    unused: list[Figure] = field(default_factory=list)
    """Figures that a check found no use for, which a formula that refers to them would change."""


SelectionTest = Callable[["Figure"], bool]
SELECTION_TESTS: list[SelectionTest] = []


def selection_test(test: SelectionTest) -> SelectionTest:
    """Register a test of whether a figure's selections may deserve a finding, for `Ledger.selections_where`.

    A replay puts it to each figure whose selections or computed value it changes, and calculates afresh if the figure
    newly meets it. So it may read only the figure's own facts, selections, value and computed value.
    """
    SELECTION_TESTS.append(test)
    return test


_recording: ContextVar[Recording | None] = ContextVar("recording", default=None)
_reads: ContextVar[Reads | None] = ContextVar("reads", default=None)

current_recording = _recording.get
current_reads = _reads.get
"""Where this thread's reads go; None outside a calculation."""


def note_value_read(expr: Expr) -> None:
    reads = current_reads()
    if reads is not None:
        reads.values[expr] = None


@contextmanager
def recorded_in(recording: Recording) -> Iterator[None]:
    token = _recording.set(recording)
    try:
        with _reading_into(recording.for_figures):
            yield
    finally:
        _recording.reset(token)


def for_findings() -> AbstractContextManager[None]:
    """Mark a block whose reads bear on warnings alone."""
    recording = _recording.get()
    return _reading_into(None if recording is None else recording.for_findings)


def unrecorded() -> AbstractContextManager[None]:
    """Record no reads in a block. Say beside each use why a replay cannot change what the block does."""
    return _reading_into(None)


@contextmanager
def _reading_into(reads: Reads | None) -> Iterator[None]:
    token = _reads.set(reads)
    try:
        yield
    finally:
        _reads.reset(token)
