"""From a result to the members of its document.

Formulas share their parts, so each expression gets a position and is stored once. The writer starts from the cells and
the checks, and works outward in rounds: storing one round's expressions gives positions to their operands, which are
the next round. Nothing recurses, so a formula may be of any depth.

A document is written between an analyst's click and the new figures, so each round is handled as whole lists, by
`map` where a loop would be measurably slower.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain, compress, count, islice
from operator import attrgetter
from typing import Any

import numpy as np

from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.formula import Call, Expr, Solved
from exhibits.figures.result import Result
from exhibits.figures.serialization import keys
from exhibits.figures.serialization.codecs import Json


class Numbering(defaultdict[Any, int]):
    """Gives each thing the next position when it is first looked up."""

    def __init__(self) -> None:
        super().__init__(count().__next__)
        self._taken = 0

    def of(self, things: Iterable[Any]) -> list[int]:
        return list(map(self.__getitem__, things))

    def take_new(self) -> list[Any]:
        """The things that have been given a position since the last call, in order."""
        newest_first = list(islice(reversed(self), len(self) - self._taken))
        self._taken = len(self)
        return newest_first[::-1]


class Writer:
    """Writes one result."""

    def __init__(self) -> None:
        self.expressions = Numbering()
        self.texts = Numbering()
        self.exhibits = Numbering()
        self.formats = Numbering()
        self.facts = Numbering()
        self.fits = Numbering()
        # Each array's lists of entries, which are stored end to end. The package's docstring names them.
        self.figure_entries: list[list[int]] = [[] for _ in range(7)]
        self.call_entries: list[list[int]] = [[], []]
        self.cell_entries: list[list[int]] = [[], [], []]
        self.operands: list[int] = []
        # The lists of the JSON that grow from round to round.
        self.lists: dict[str, list[Any]] = {
            "exhibits": [],
            "formats": [],
            "facts": [],
            "selected": [],
            "solved": [],
            "fits": [],
        }

    def members(self, result: Result) -> dict[str, bytes]:
        """The contents of the zip, by name."""
        self._add_exhibits(result.exhibits.values())
        for exhibit in result.exhibits.values():
            self._add_cells(exhibit)
        about_result = keys.RESULT.write(result, self.expressions)

        kinds: list[int] = []
        values: list[float | None] = []
        while new := self.expressions.take_new():
            new_kinds = list(map(_kind_of, map(type, new)))
            kinds += new_kinds
            values += map(attrgetter("_value"), new)
            self._add_figures(_of_type(Figure, new, new_kinds))
            self._add_calls(_of_type(Call, new, new_kinds))
            self._add_solved(_of_type(Solved, new, new_kinds))

        body = {
            "format": keys.DOCUMENT_FORMAT,
            "result": about_result,
            "listed": list(result.exhibits),
            "row_fields": list(keys.ROW.keys),
            "fact_names": list(keys.FIGURE.keys),
            "texts": list(self.texts),
            **self.lists,
        }
        return {
            "result.json": json.dumps(body, separators=(",", ":"), check_circular=False).encode(),
            "values": np.array(values, dtype="<f8").tobytes(),  # a blank, None, becomes NaN
            "kinds": _packed(kinds),
            "figures": _packed(self.figure_entries),
            "calls": _packed(self.call_entries),
            "operands": _packed(self.operands),
            "cells": _packed(self.cell_entries),
        }

    def _add_exhibits(self, exhibits: Iterable[Exhibit]) -> list[int]:
        """Their positions. A formula may read a figure of an exhibit that the result does not list."""
        positions = self.exhibits.of(exhibits)
        for exhibit in self.exhibits.take_new():
            self.lists["exhibits"].append(self._describe(exhibit))
        return positions

    def _describe(self, exhibit: Exhibit) -> Json:
        rows = map(keys.ROW.values_of, exhibit.rows.values())
        return {
            "facts": keys.EXHIBIT.write(exhibit, self.expressions),
            "columns": [keys.COLUMN.write(column, self.expressions) for column in exhibit.columns.values()],
            "rows": [keys.ROW.write_values(row, self.expressions) for row in rows],
            "charts": [keys.CHART.write(chart, self.expressions) for chart in exhibit.charts],
            "cells": len(exhibit.cells),
        }

    def _add_cells(self, exhibit: Exhibit) -> None:
        rows, columns, contents = self.cell_entries
        texts, expressions = self.texts, self.expressions
        for (row, column), cell in exhibit.cells.items():
            rows.append(texts[row])
            columns.append(texts[column])
            if isinstance(cell, str):
                contents.append(~texts[cell])  # the text at position 0 is -1, the next is -2, and so on
            else:
                contents.append(expressions[cell])

    def _add_figures(self, figures: list[Figure]) -> None:
        exhibits, rows, columns, formats, facts, formulas, finals = self.figure_entries
        exhibits += self._add_exhibits([figure.exhibit for figure in figures])
        rows += self.texts.of([figure.row for figure in figures])
        columns += self.texts.of([figure.column for figure in figures])
        formulas += self.expressions.of([figure.formula for figure in figures])
        finals += self.expressions.of([figure._final for figure in figures])

        # Thousands of figures share a few formats and sets of facts. Tuples are the quickest to look up.
        formats += self.formats.of(map(keys.FORMAT.values_of, [figure.format for figure in figures]))
        for values in self.formats.take_new():
            self.lists["formats"].append(keys.FORMAT.write_named(values, self.expressions))
        facts += self.facts.of(map(keys.FIGURE.values_of, figures))
        for values in self.facts.take_new():
            self.lists["facts"].append(keys.FIGURE.write_values(values, self.expressions))

        for figure in figures:
            if figure._selections:
                selections = keys.SELECTIONS.write(figure.selections, self.expressions)
                self.lists["selected"].append((self.expressions[figure], selections))

    def _add_calls(self, calls: list[Call]) -> None:
        operations, operand_counts = self.call_entries
        operands = [call.args for call in calls]
        operations += self.texts.of([call.operation for call in calls])
        operand_counts += map(len, operands)
        self.operands += self.expressions.of(chain.from_iterable(operands))

    def _add_solved(self, solved: list[Solved]) -> None:
        for each in solved:
            # The results of one fit share one long tuple of inputs, which is stored once.
            fit = self.fits[id(each.inputs)]
            if fit == len(self.lists["fits"]):
                self.lists["fits"].append(self.expressions.of(each.inputs))
            self.lists["solved"].append((self.texts[each.method], fit))


@cache
def _kind_of(cls: type) -> int:
    """A subclass, such as that of a replay's figures, is stored as its base."""
    return next(kind for base, kind in keys.KINDS.items() if issubclass(cls, base))


def _of_type(wanted: type[Expr], things: list[Any], kinds: list[int]) -> list[Any]:
    is_wanted = map(keys.KINDS[wanted].__eq__, kinds)
    return list(compress(things, is_wanted))


def _packed(numbers: Sequence[Any]) -> bytes:
    return np.array(numbers, dtype="<i4").tobytes()
