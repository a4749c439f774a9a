"""A result as one self-contained document, which later releases open without calculating anything.

Format 1 is a zip, compressed as a whole with Zstandard. ``result.json`` holds what there is little of. The other
members are little-endian arrays, whose int32 entries are positions among the expressions or in a list of the JSON:

- ``values`` (doubles, NaN for a blank) and ``kinds`` (a place in `_KINDS`): one for each expression.
- ``figures``: for each figure its exhibit, row, column, format, facts, formula and final expression.
- ``calls``: for each call its operation and number of operands; ``operands``: those operands, end to end.
- ``cells``: for each cell of each exhibit its row, column, and figure (or, below 0, its text).

Fields are stored by name, so one added later with a default needs no new format. A document is written between an
analyst's click and the new figures, so the work is done on whole lists, by `map` and NumPy.
"""

import io
import json
import zipfile
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields
from itertools import chain, compress, count, islice, repeat
from operator import attrgetter, is_, itemgetter
from typing import Any

import numpy as np
import pyarrow as pa

from exhibits.figures.exhibit import Chart, Column, Exhibit, Row, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding
from exhibits.figures.formats import Format
from exhibits.figures.formula import BLANK, Call, Constant, Expr, Solved
from exhibits.figures.ledger import Check
from exhibits.figures.memory import collector_paused
from exhibits.figures.result import Heading, Result
from exhibits.figures.selection import Selection

FORMAT = 1

_KINDS = (Figure, Call, Solved, Constant)
_FIGURE_LINKS = {"address", "column", "exhibit", "final", "format", "formula", "row", "selections"}
_FIGURE_FACTS = [name for name in Figure.__slots__ if name not in _FIGURE_LINKS]
_EXHIBIT_LINKS = {"cells", "charts", "columns", "ledger", "rows"}
_EXHIBIT_FACTS = [each.name for each in fields(Exhibit) if each.name not in _EXHIBIT_LINKS]
_ROW_FIELDS = [each.name for each in fields(Row)]
_FORMAT_FIELDS = [each.name for each in fields(Format)]
_Json = dict[str, Any]


class UnknownFormat(Exception):
    """The document was written by a later release."""


def to_document(result: Result) -> bytes:
    """Equal results give equal bytes."""
    with collector_paused():
        members = _Writer(result).members()
    plain = io.BytesIO()
    with zipfile.ZipFile(plain, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return bytes(pa.compress(plain.getbuffer(), "zstd"))


def from_document(document: bytes) -> Result:
    plain = pa.input_stream(pa.py_buffer(document), compression="zstd").read()
    with zipfile.ZipFile(io.BytesIO(plain)) as archive, collector_paused():
        return _Reader(archive).result()


class _Numbering(defaultdict[Any, int]):
    """Gives each thing the next number when it is first looked up."""

    def __init__(self) -> None:
        super().__init__(count().__next__)

    def of(self, things: Iterable[Any]) -> list[int]:
        return list(map(self.__getitem__, things))

    def latest(self, how_many: int) -> list[Any]:
        return list(islice(reversed(self), how_many))[::-1]


class _Writer:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.nodes, self.texts, self.exhibits = _Numbering(), _Numbering(), _Numbering()
        self.exhibits.of(result.exhibits.values())
        self.figures: list[Figure] = []
        self.calls: list[Call] = []
        self.solved: list[Solved] = []
        self.formulas: list[int] = []
        self.finals: list[int] = []
        self.operands: list[int] = []
        self.fits: dict[int, list[int]] = {}  # by the identity of the inputs that the results of one fit share

    def members(self) -> dict[str, bytes]:
        result, cells = self.result, self._cells()
        checks = [vars(check) | {"expr": self.nodes[check.expr]} for check in result.checks]
        done = 0
        while new := self.nodes.latest(len(self.nodes) - done):
            done = len(self.nodes)
            self._follow(new)
        figures, about_figures = self._figures()
        calls = [self.texts.of(_each(self.calls, "operation")), list(map(len, _each(self.calls, "args")))]
        fit = dict(zip(self.fits, count(), strict=False))
        body = {
            "format": FORMAT,
            "heading": result.heading,
            "findings": result.findings,
            "selections": result.selections,
            "reached": sorted(result.reached),
            "checks": checks,
            "listed": list(result.exhibits),
            "row_fields": _ROW_FIELDS,
            "exhibits": [_describe(exhibit) for exhibit in self.exhibits],
            "solved": [(self.texts[node.method], fit[id(node.inputs)]) for node in self.solved],
            "fits": list(self.fits.values()),
            "texts": list(self.texts),
            **about_figures,
        }
        return {
            "result.json": json.dumps(body, default=vars, separators=(",", ":"), check_circular=False).encode(),
            "values": np.array(list(_each(self.nodes, "value")), dtype="<f8").tobytes(),
            "kinds": _packed(list(map(_KINDS.index, map(type, self.nodes)))),
            "figures": _packed(figures),
            "calls": _packed(calls),
            "operands": _packed(self.operands),
            "cells": _packed(cells),
        }

    def _cells(self) -> list[list[int]]:
        grids = [exhibit.cells for exhibit in self.result.exhibits.values()]
        places, cells = list(chain.from_iterable(grids)), chain.from_iterable(map(dict.values, grids))
        return [
            *(self.texts.of(map(itemgetter(side), places)) for side in (0, 1)),
            [~self.texts[cell] if isinstance(cell, str) else self.nodes[cell] for cell in cells],
        ]

    def _follow(self, nodes: list[Expr]) -> None:
        """File these expressions by kind, and number those that they refer to."""
        kinds = list(map(type, nodes))
        figures, calls, solved = (list[Any](compress(nodes, map(is_, kinds, repeat(kind)))) for kind in _KINDS[:3])
        self.figures += figures
        self.formulas += self.nodes.of(_each(figures, "formula"))
        self.finals += self.nodes.of(_each(figures, "final"))
        self.calls += calls
        self.operands += self.nodes.of(chain.from_iterable(_each(calls, "args")))
        self.solved += solved
        for node in solved:
            if id(node.inputs) not in self.fits:
                self.fits[id(node.inputs)] = self.nodes.of(node.inputs)

    def _figures(self) -> tuple[list[list[int]], _Json]:
        figures, formats, facts = self.figures, _Numbering(), _Numbering()
        columns = [
            self.exhibits.of(_each(figures, "exhibit")),
            self.texts.of(_each(figures, "row")),
            self.texts.of(_each(figures, "column")),
            formats.of(_each(_each(figures, "format"), *_FORMAT_FIELDS)),
            facts.of(_each(figures, *_FIGURE_FACTS)),
            self.formulas,
            self.finals,
        ]
        selected = [(self.nodes[each], each.selections) for each in filter(attrgetter("selections"), figures)]
        return columns, {
            "formats": [dict(zip(_FORMAT_FIELDS, each, strict=True)) for each in formats],
            "fact_names": _FIGURE_FACTS,
            "facts": list(facts),
            "selected": selected,
        }


def _each(things: Iterable[Any], *names: str) -> Iterator[Any]:
    return map(attrgetter(*names), things)


def _packed(numbers: Sequence[Any]) -> bytes:
    return np.array(numbers, dtype="<i4").tobytes()


def _describe(exhibit: Exhibit) -> _Json:
    return {
        "facts": {name: getattr(exhibit, name) for name in _EXHIBIT_FACTS},
        "columns": list(exhibit.columns.values()),
        "rows": list(_each(exhibit.rows.values(), *_ROW_FIELDS)),
        "charts": exhibit.charts,
        "cells": len(exhibit.cells),
    }


class _Reader:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, self.body = archive, json.loads(archive.read("result.json"))
        if self.body["format"] != FORMAT:
            raise UnknownFormat(f"These figures are in format {self.body['format']}. Upgrade RateReview to open them.")
        self.texts: list[str] = self.body["texts"]
        self.exhibits = [self._exhibit(stored) for stored in self.body["exhibits"]]
        self.kinds = self._numbers("kinds")[0]
        # Bypassing the constructors of calls keeps the stored values: nothing is evaluated again.
        self.nodes: list[Any] = list(map(object.__new__, map(_KINDS.__getitem__, self.kinds)))

    def result(self) -> Result:
        body, nodes = self.body, self.nodes
        self._link_figures()
        self._link_calls()
        for node, value in zip(nodes, np.frombuffer(self.archive.read("values"), "<f8").tolist(), strict=True):
            node.value = value if value == value else None
        self._fill_cells()
        return Result(
            heading=Heading(**body["heading"]),
            exhibits=dict(zip(body["listed"], self.exhibits, strict=False)),
            findings=tuple(Finding(**finding) for finding in body["findings"]),
            selections=_selections(body["selections"]),
            checks=tuple(Check(**check | {"expr": nodes[check["expr"]]}) for check in body["checks"]),
            reached=frozenset(body["reached"]),
        )

    def _numbers(self, member: str, columns: int = 1) -> list[list[int]]:
        numbers = np.frombuffer(self.archive.read(member), "<i4")
        return [column.tolist() for column in np.split(numbers, columns)]

    def _of_kind(self, kind: type[Expr]) -> Iterator[Any]:
        return compress(self.nodes, map(_KINDS.index(kind).__eq__, self.kinds))

    def _exhibit(self, stored: _Json) -> Exhibit:
        rows = (Row(**dict(zip(self.body["row_fields"], row, strict=True))) for row in stored["rows"])
        return Exhibit(
            **stored["facts"] | {"step": Step(stored["facts"]["step"])},
            columns={each["key"]: Column(**each | {"format": Format(**each["format"])}) for each in stored["columns"]},
            rows={row.key: row for row in rows},
            charts=[
                Chart(**chart | {"series": tuple(Series(**series) for series in chart["series"])})
                for chart in stored["charts"]
            ],
        )

    def _link_figures(self) -> None:
        nodes, texts, formats = self.nodes, self.texts, [Format(**each) for each in self.body["formats"]]
        facts = [_unusual(dict(zip(self.body["fact_names"], each, strict=True))) for each in self.body["facts"]]
        stored = zip(self._of_kind(Figure), *self._numbers("figures", 7), strict=True)
        for figure, exhibit, row, column, shown, fact, formula, final in stored:
            Figure.__init__(figure, self.exhibits[exhibit], texts[row], texts[column], BLANK, formats[shown])
            figure.formula, figure.final = nodes[formula], nodes[final]
            for name, value in facts[fact]:
                setattr(figure, name, value)
        for figure, selections in self.body["selected"]:
            nodes[figure].selections = _selections(selections)

    def _link_calls(self) -> None:
        operands = map(self.nodes.__getitem__, self._numbers("operands")[0])
        for call, operation, arity in zip(self._of_kind(Call), *self._numbers("calls", 2), strict=True):
            call.operation, call.args = self.texts[operation], tuple(islice(operands, arity))
        fits = [tuple(map(self.nodes.__getitem__, inputs)) for inputs in self.body["fits"]]
        for node, (method, fit) in zip(self._of_kind(Solved), self.body["solved"], strict=True):
            node.method, node.inputs = self.texts[method], fits[fit]

    def _fill_cells(self) -> None:
        """Of the listed exhibits. Another is there only to name a figure that some formula reads."""
        rows, columns, cells = self._numbers("cells", 3)
        places = zip(map(self.texts.__getitem__, rows), map(self.texts.__getitem__, columns), strict=True)
        contents = zip(places, (self.nodes[cell] if cell >= 0 else self.texts[~cell] for cell in cells), strict=True)
        for exhibit, stored in zip(self.exhibits, self.body["exhibits"], strict=True):
            exhibit.cells = dict(islice(contents, stored["cells"]))


def _unusual(facts: _Json) -> list[tuple[str, Any]]:
    """Those that a new figure does not have already."""
    new = Figure(Exhibit("", "", Step.DATA), "", "", BLANK, Format("general"))
    return [(name, value) for name, value in facts.items() if value != getattr(new, name)]


def _selections(stored: list[_Json]) -> tuple[Selection, ...]:
    return tuple(Selection(**selection) for selection in stored)
