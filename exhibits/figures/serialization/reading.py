"""From the members of a document to its result.

Every expression is first made as an empty object, and then filled in. So one can refer to another in any order, and no
constructor evaluates a formula again: the values are the stored ones.
"""

import json
from collections.abc import Iterator
from itertools import compress, islice
from typing import Any

import numpy as np

from exhibits.figures.exhibit import Exhibit, Row, Step
from exhibits.figures.figure import Figure
from exhibits.figures.formats import GENERAL
from exhibits.figures.formula import BLANK, Call, Expr, Solved
from exhibits.figures.operations import operation_names
from exhibits.figures.result import Result
from exhibits.figures.serialization import format_1, keys
from exhibits.figures.serialization.codecs import Json, Members, UnknownFormat


class Reader:
    """Reads one document."""

    def __init__(self, members: Members) -> None:
        self.members = members
        self.body = _read_body(members)
        self.texts: list[str] = self.body["texts"]
        [self.kinds] = self._entries("kinds", 1)
        classes = {kind: cls for cls, kind in keys.KINDS.items()}
        self.expressions: list[Any] = list(map(object.__new__, map(classes.__getitem__, self.kinds)))
        self.exhibits = [self._exhibit(stored) for stored in self.body["exhibits"]]

    def result(self) -> Result:
        self._fill_figures()
        self._fill_calls()
        self._fill_solved()
        self._fill_values()
        self._fill_cells()
        # The listed exhibits come first. Any other is there only to name a figure that some formula reads.
        listed = dict(zip(self.body["listed"], self.exhibits, strict=False))
        return Result(exhibits=listed, **keys.RESULT.attributes(self.body["result"].items(), self.expressions))

    def _entries(self, member: str, lists: int) -> list[list[int]]:
        """An array, cut into the lists that were stored end to end."""
        numbers = np.frombuffer(self.members[member], "<i4")
        return [part.tolist() for part in np.split(numbers, lists)]

    def _of_kind(self, cls: type[Expr]) -> Iterator[Any]:
        is_of_kind = map(keys.KINDS[cls].__eq__, self.kinds)
        return compress(self.expressions, is_of_kind)

    def _exhibit(self, stored: Json) -> Exhibit:
        exhibit: Exhibit = keys.EXHIBIT.read(stored["facts"], self.expressions)
        exhibit.add_columns(keys.COLUMN.read(column, self.expressions) for column in stored["columns"])
        exhibit.charts = [keys.CHART.read(chart, self.expressions) for chart in stored["charts"]]
        row_keys = self.body["row_fields"]
        for values in stored["rows"]:
            row = Row(**keys.ROW.attributes(zip(row_keys, values, strict=True), self.expressions))
            exhibit.rows[row.key] = row
        return exhibit

    def _fill_figures(self) -> None:
        expressions, texts, exhibits = self.expressions, self.texts, self.exhibits
        formats = [keys.FORMAT.read(stored, expressions) for stored in self.body["formats"]]
        fact_sets = self._fact_sets()
        entries = zip(self._of_kind(Figure), *self._entries("figures", 7), strict=True)
        for figure, exhibit, row, column, format, facts, formula, final in entries:
            # The constructor supplies the default of any fact that is newer than the document.
            Figure.__init__(figure, exhibits[exhibit], texts[row], texts[column], BLANK, formats[format])
            figure.formula = expressions[formula]
            figure._final = expressions[final]
            for attribute, value in fact_sets[facts]:
                setattr(figure, attribute, value)
        for position, selections in self.body["selected"]:
            expressions[position].selections = keys.SELECTIONS.read(selections, expressions)

    def _fact_sets(self) -> list[list[tuple[str, Any]]]:
        """Each stored set of facts, without those that a new figure has anyway. Most figures then need none."""
        new = Figure(Exhibit("", "", Step.DATA), "", "", BLANK, GENERAL)
        fact_sets = []
        for values in self.body["facts"]:
            facts = keys.FIGURE.attributes(zip(self.body["fact_names"], values, strict=True), self.expressions)
            fact_sets.append([(name, value) for name, value in facts.items() if value != getattr(new, name)])
        return fact_sets

    def _fill_calls(self) -> None:
        operations, operand_counts = self._entries("calls", 2)
        used = {self.texts[position] for position in set(operations)}
        if unknown := used - operation_names():
            raise UnknownFormat(f"they use '{min(unknown)}'")
        [positions] = self._entries("operands", 1)
        operands = map(self.expressions.__getitem__, positions)
        for call, operation, operand_count in zip(self._of_kind(Call), operations, operand_counts, strict=True):
            call.operation = self.texts[operation]
            call.args = tuple(islice(operands, operand_count))

    def _fill_solved(self) -> None:
        fits = [tuple(map(self.expressions.__getitem__, inputs)) for inputs in self.body["fits"]]
        for solved, (method, fit) in zip(self._of_kind(Solved), self.body["solved"], strict=True):
            solved.method = self.texts[method]
            solved.inputs = fits[fit]

    def _fill_values(self) -> None:
        values = np.frombuffer(self.members["values"], "<f8").tolist()
        for expression, value in zip(self.expressions, values, strict=True):
            expression._value = value if value == value else None  # only NaN, a blank, differs from itself

    def _fill_cells(self) -> None:
        texts, expressions = self.texts, self.expressions
        entries = zip(*self._entries("cells", 3), strict=True)
        for exhibit, stored in zip(self.exhibits, self.body["exhibits"], strict=True):
            cells = exhibit.cells
            for row, column, content in islice(entries, stored["cells"]):
                cells[texts[row], texts[column]] = expressions[content] if content >= 0 else texts[~content]


def _read_body(members: Members) -> Json:
    body: Json = json.loads(members["result.json"])
    if body["format"] == 1:
        format_1.upgrade(body)
    elif body["format"] != keys.DOCUMENT_FORMAT:
        raise UnknownFormat(f"they are in format {body['format']}")
    return body
