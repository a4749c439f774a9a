"""After any sequence of selections, a replay gives what a full calculation gives. Every shipped example takes part.

For a longer search, set REPLAY_SEEDS to the number of sequences for each example.
"""

import os
import random
from dataclasses import replace

import pytest

import exhibits
from exhibits import Selection
from exhibits.examples import example_names
from exhibits.figures.explain import alternatives
from exhibits.replay.changes import CannotReplay
from exhibits.replay.what_if import replay
from tests.exhibits.replay.likeness import assert_alike, explanation
from tests.support import example, example_result

SEEDS = range(int(os.environ.get("REPLAY_SEEDS", "1")))
TRIES = 30
COMPARISONS = 1 if len(SEEDS) == 1 else 3
"""A full calculation is what takes time, so several replays are made, one on another, before each comparison."""


class Analyst:
    """Adds, changes, withdraws and reorders selections at random."""

    def __init__(self, result, seed):
        self.random = random.Random(seed)
        figures = [figure for figure in result.all_figures() if figure.value is not None]
        by_exhibit = {}
        for figure in figures:
            by_exhibit.setdefault(figure.exhibit.name, []).append(figure)
        self.groups = list(by_exhibit.values())
        self.judgments = [figure for figure in figures if figure.judgment or figure.selections] or figures
        self.recent = self.random.choice(self.judgments)

    def vary(self, selections):
        selections = list(selections)
        for _ in range(self.random.choice([1, 1, 1, 2, 3])):
            action = self.random.random()
            if selections and action < 0.3:
                taken = selections.pop(self.random.randrange(len(selections)))
                if action < 0.05:
                    selections.insert(self.random.randint(0, len(selections)), taken)
                elif action < 0.15 and taken.value is not None:
                    selections.append(replace(taken, value=taken.value * 1.01, reason="On second thought"))
            else:
                selections.append(self._selection(self._figure()))
        return selections

    def _figure(self):
        """Often one near the last, since selections that bear on one another are the hard case."""
        near = [self.recent, *self.recent.inputs(), *alternatives(self.recent)]
        group = self.random.choice([self.judgments, near, self.random.choice(self.groups)])
        self.recent = self.random.choice(group)
        return self.recent

    def _selection(self, figure):
        scale = self.random.choice([1, 1.001, 0.98, 1.03, 0.9, 1.2, 0.5, 3, 100, 0, -1])
        number = (figure.value or 0.01) * scale
        address = figure.address
        if figure.exhibit.rows[figure.row].detail and self.random.random() < 0.1:
            address = f"{figure.exhibit.name}/*/{figure.column}"
        kind = self.random.choice(["value"] * 5 + ["cap", "cap", "formula", "formula", "exclude", "no-change"])
        if kind == "cap":
            return Selection(address, kind, **{self.random.choice(["min", "max"]): number})
        if kind == "formula":
            other = self.random.choice(alternatives(figure) or [*figure.inputs(), self.random.choice(self.judgments)])
            shape = self.random.choice(["{%s}", "({%s} + COMPUTED) / 2", "COMPUTED * 1.01 + 0 * {%s}"])
            return Selection(address, kind, formula=shape % other.address)
        return Selection(address, kind, number if kind == "value" else None)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", example_names())
def test_replays_equal_a_full_calculation(name, seed):
    review, result = example(name), example_result(name)
    analyst = Analyst(result, f"{name} {seed}")
    replays = 0
    for _ in range(COMPARISONS):
        # Where most judgments only document supplied figures, few can be replayed, so the first may take longer.
        for attempt in range(4 * TRIES):
            if replays and attempt >= TRIES:
                break
            try:
                result = replay(review, result, analyst.vary(result.selections))
            except CannotReplay:
                continue
            replays += 1
        full = exhibits.calculate(replace(review, selections=result.selections))
        assert_alike(result, full)
        for address in {selection.figure for selection in result.selections[-3:]} & full.figures.keys():
            assert explanation(result, address) == explanation(full, address)
        if seed % 2:
            result = full  # so that replays also start from calculations that have such selections
    assert replays, "Nothing was replayed: a method may be reading all selections, or values that it does not need."
