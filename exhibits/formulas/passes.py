"""Deciding, after each pass of a calculation, whether it needs another."""

from exhibits.figures.findings import Finding
from exhibits.figures.reads import unrecorded
from exhibits.formulas import messages
from exhibits.formulas.applying import Formulas
from exhibits.formulas.prediction import Circle, predict
from exhibits.formulas.references import Guesses
from exhibits.formulas.worksheets import name_worksheets
from exhibits.inputs.calculation import Calculation

MOST_PASSES = 30

# A figure whose formula cannot be read yet keeps its computed value. If that stops the review before it reaches the
# figures that the formula reads, these are tried in its place. No result ever holds one.
_STAND_INS = (None, 1.0, 0.0)


class Passes:
    """The passes of one calculation. Most reviews need one, and those with formulas that read ahead need two."""

    def __init__(self) -> None:
        self._guesses = Guesses()
        self._count = 0
        self._stand_ins = list(_STAND_INS)
        self._first_failure: list[Finding] = []

    def begin(self, calculation: Calculation) -> None:
        self._count += 1
        self._formulas = calculation.formulas = Formulas(calculation, self._guesses, self._stand_ins[0])

    def add_worksheets(self, calculation: Calculation) -> None:
        name_worksheets(calculation, self._formulas)

    def end(self, failure: list[Finding]) -> list[Finding] | None:
        """The calculation's errors, given any that stopped this pass. None if it needs another."""
        if not self._formulas.are_used:
            return failure
        try:
            with unrecorded():  # in a replay, each formula reads its figures in their order
                return self._verdict(failure)
        except Circle as circle:
            return [messages.circle(circle.figures, self._formulas.owners)]

    def _verdict(self, failure: list[Finding]) -> list[Finding] | None:
        formulas, references = self._formulas, self._formulas.references
        if not failure and references.proved_true():
            predict(references.read_ahead())  # a circle can agree with itself, as in A = B and B = A
            return formulas.errors(finished=True)
        before, self._guesses = self._guesses, references.learn(finished=not failure)
        if self._count >= MOST_PASSES:
            values = self._guesses.values
            moving = [address for address in values if values[address] != before.values.get(address)]
            return failure or [messages.unsettled(moving, formulas.owners)]
        if not failure or self._guesses != before:
            return None
        if not references.has_unknowns:
            return [*formulas.errors(finished=False), *failure]
        self._first_failure = self._first_failure or failure
        self._stand_ins.pop(0)
        return None if self._stand_ins else self._first_failure
