"""A result as one self-contained document, which later releases open without calculating anything.

Format 1 is a zip of four members. Expressions are numbered: figures, then calls, solved results and constants.

- ``result.json``: the format number, heading, findings, selections, checks, exhibits and figures.
- ``values``: every expression's value, as little-endian doubles with NaN for a blank.
- ``arities`` and ``operands``: for each call, how many operands it has and their numbers, as little-endian int32.

Fields are stored by name, so one added later with a default needs no new format. Whole lists are converted at a time,
since a document is written between an analyst's click and the new figures.
"""

import io
import json
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from itertools import chain, islice
from operator import attrgetter
from typing import Any

import numpy as np

from exhibits.figures.exhibit import Chart, Column, Exhibit, Row, Series, Step
from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding
from exhibits.figures.formats import Format
from exhibits.figures.formula import BLANK, Call, Constant, Expr, Solved
from exhibits.figures.ledger import Check
from exhibits.figures.result import Heading, Result
from exhibits.figures.selection import Selection

FORMAT = 1

_FIGURE_LINKS = {"address", "column", "exhibit", "final", "format", "formula", "row", "selections"}
_FIGURE_FACTS = [name for name in Figure.__slots__ if name not in _FIGURE_LINKS]
_EXHIBIT_LINKS = {"cells", "charts", "columns", "ledger", "rows"}
_EXHIBIT_FACTS = [each.name for each in fields(Exhibit) if each.name not in _EXHIBIT_LINKS]
_Json = dict[str, Any]


class UnknownFormat(Exception):
    """The document was written by a later release."""


def to_document(result: Result) -> bytes:
    """Equal results give equal bytes."""
    graph = _Graph.of(result)
    nodes = [*graph.figures, *graph.calls, *graph.solved, *graph.constants]
    number = dict(zip(nodes, range(len(nodes)), strict=True))
    exhibits = list(dict.fromkeys([*result.exhibits.values(), *(figure.exhibit for figure in graph.figures)]))
    operands = [call.args for call in graph.calls]
    body = {
        "format": FORMAT,
        "heading": result.heading,
        "findings": result.findings,
        "selections": result.selections,
        "reached": sorted(result.reached),
        "checks": [vars(check) | {"expr": number[check.expr]} for check in result.checks],
        "listed": list(result.exhibits),
        "exhibits": [_write_exhibit(exhibit, number) for exhibit in exhibits],
        "figures": _write_figures(graph.figures, exhibits, number),
        "operations": [call.operation for call in graph.calls],
        "solved": _write_solved(graph.solved, number),
    }
    return _zipped(
        {
            "result.json": json.dumps(body, default=vars, separators=(",", ":"), check_circular=False).encode(),
            "values": np.array([node.value for node in nodes], dtype="<f8").tobytes(),
            "arities": _integers(map(len, operands)),
            "operands": _integers(map(number.__getitem__, chain.from_iterable(operands))),
        }
    )


def from_document(document: bytes) -> Result:
    with zipfile.ZipFile(io.BytesIO(document)) as archive:
        body = json.loads(archive.read("result.json"))
        if body["format"] != FORMAT:
            raise UnknownFormat(f"These figures are in format {body['format']}. Upgrade RateReview to open them.")
        values = np.frombuffer(archive.read("values"), "<f8").tolist()
        arities, operands = (np.frombuffer(archive.read(name), "<i4").tolist() for name in ("arities", "operands"))
    exhibits = [_read_exhibit(stored) for stored in body["exhibits"]]
    figures = _read_figures(body["figures"], exhibits)
    # Bypassing the constructors keeps the stored values: nothing is evaluated again.
    calls = [object.__new__(Call) for _ in arities]
    solved = [object.__new__(Solved) for _ in body["solved"]["methods"]]
    nodes: list[Expr] = [*figures, *calls, *solved]
    nodes += [object.__new__(Constant) for _ in range(len(values) - len(nodes))]
    for node, value in zip(nodes, values, strict=True):
        node.value = value if value == value else None
    linked = map(nodes.__getitem__, operands)
    for call, operation, arity in zip(calls, body["operations"], arities, strict=True):
        call.operation, call.args = operation, tuple(islice(linked, arity))
    _link_solved(solved, body["solved"], nodes)
    _link_figures(figures, body["figures"], nodes)
    for exhibit, stored in zip(exhibits, body["exhibits"], strict=True):
        cells = (cell if isinstance(cell, str) else figures[cell] for cell in stored["cells"])
        exhibit.cells = dict(zip(map(tuple, stored["places"]), cells, strict=True))
    return Result(
        heading=Heading(**body["heading"]),
        exhibits=dict(zip(body["listed"], exhibits, strict=False)),
        findings=tuple(Finding(**finding) for finding in body["findings"]),
        selections=tuple(Selection(**selection) for selection in body["selections"]),
        checks=tuple(Check(**check | {"expr": nodes[check["expr"]]}) for check in body["checks"]),
        reached=frozenset(body["reached"]),
    )


@dataclass
class _Graph:
    """Every expression of a result, once, by kind."""

    figures: list[Figure] = field(default_factory=list)
    calls: list[Call] = field(default_factory=list)
    solved: list[Solved] = field(default_factory=list)
    constants: list[Constant] = field(default_factory=list)

    @classmethod
    def of(cls, result: Result) -> "_Graph":
        graph = cls()
        seen: set[Expr] = set()
        cells = chain.from_iterable(exhibit.cells.values() for exhibit in result.exhibits.values())
        found: list[Expr] = [cell for cell in cells if isinstance(cell, Figure)]
        found += [check.expr for check in result.checks]
        while new := [node for node in dict.fromkeys(found) if node not in seen]:
            seen.update(new)
            found = graph._take(new)
        return graph

    def _take(self, nodes: list[Expr]) -> list[Expr]:
        """File the nodes by kind, and return those that they refer to."""
        found: list[Expr] = []
        fits: dict[int, tuple[Expr, ...]] = {}
        for node in nodes:
            if isinstance(node, Call):
                self.calls.append(node)
                found += node.args
            elif isinstance(node, Constant):
                self.constants.append(node)
            elif isinstance(node, Figure):
                self.figures.append(node)
                found += (node.formula, node.final)
            else:
                assert isinstance(node, Solved)
                self.solved.append(node)
                fits[id(node.inputs)] = node.inputs
        return [*found, *chain.from_iterable(fits.values())]


def _write_exhibit(exhibit: Exhibit, number: dict[Expr, int]) -> _Json:
    # An exhibit that the result does not list keeps only the cells that something reads.
    cells = {place: cell for place, cell in exhibit.cells.items() if isinstance(cell, str) or cell in number}
    return {
        "facts": {name: getattr(exhibit, name) for name in _EXHIBIT_FACTS},
        "columns": list(exhibit.columns.values()),
        "rows": list(exhibit.rows.values()),
        "charts": exhibit.charts,
        "places": list(cells),
        "cells": [cell if isinstance(cell, str) else number[cell] for cell in cells.values()],
    }


def _read_exhibit(stored: _Json) -> Exhibit:
    return Exhibit(
        **stored["facts"] | {"step": Step(stored["facts"]["step"])},
        columns={each["key"]: Column(**each | {"format": Format(**each["format"])}) for each in stored["columns"]},
        rows={row["key"]: Row(**row) for row in stored["rows"]},
        charts=[
            Chart(**chart | {"series": tuple(Series(**series) for series in chart["series"])})
            for chart in stored["charts"]
        ],
    )


def _write_figures(figures: list[Figure], exhibits: list[Exhibit], number: dict[Expr, int]) -> _Json:
    position = {exhibit: index for index, exhibit in enumerate(exhibits)}
    formats: dict[Format, int] = {}
    return {
        "exhibit": [position[figure.exhibit] for figure in figures],
        "row": [figure.row for figure in figures],
        "column": [figure.column for figure in figures],
        "format": [formats.setdefault(figure.format, len(formats)) for figure in figures],
        "formats": list(formats),
        "formula": [number[figure.formula] for figure in figures],
        "selected": [
            (index, number[figure.final], figure.selections)
            for index, figure in enumerate(figures)
            if figure.selections or figure.final is not figure.formula
        ],
        "facts": {name: list(map(attrgetter(name), figures)) for name in _FIGURE_FACTS},
    }


def _read_figures(stored: _Json, exhibits: list[Exhibit]) -> list[Figure]:
    formats = [Format(**each) for each in stored["formats"]]
    places = zip(stored["exhibit"], stored["row"], stored["column"], stored["format"], strict=True)
    figures = [Figure(exhibits[exhibit], row, column, BLANK, formats[shown]) for exhibit, row, column, shown in places]
    for name, values in stored["facts"].items():
        for figure, value in zip(figures, values, strict=True):
            setattr(figure, name, value)
    return figures


def _link_figures(figures: list[Figure], stored: _Json, nodes: list[Expr]) -> None:
    for figure, formula in zip(figures, stored["formula"], strict=True):
        figure.formula = figure.final = nodes[formula]
    for index, final, selections in stored["selected"]:
        figures[index].final = nodes[final]
        figures[index].selections = tuple(Selection(**selection) for selection in selections)


def _write_solved(solved: list[Solved], number: dict[Expr, int]) -> _Json:
    """The results of one fit share their inputs, which are written once and shared again on reading."""
    fits = {id(node.inputs): node.inputs for node in solved}
    position = {identity: index for index, identity in enumerate(fits)}
    return {
        "methods": [node.method for node in solved],
        "fit": [position[id(node.inputs)] for node in solved],
        "fits": [[number[each] for each in inputs] for inputs in fits.values()],
    }


def _link_solved(solved: Sequence[Solved], stored: _Json, nodes: list[Expr]) -> None:
    fits = [tuple(nodes[each] for each in inputs) for inputs in stored["fits"]]
    for node, method, fit in zip(solved, stored["methods"], stored["fit"], strict=True):
        node.method, node.inputs = method, fits[fit]


def _integers(numbers: Iterable[int]) -> bytes:
    return np.fromiter(numbers, dtype="<i4").tobytes()


def _zipped(members: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()
