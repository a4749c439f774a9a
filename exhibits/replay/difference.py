"""A replayed result as a small document, which opens beside the document of its full calculation.

It is JSON, compressed with Zstandard. Figures are given by their positions in the full calculation's `all_figures`.
Each figure's value is stored as it was calculated. The unnamed steps within a formula are evaluated again from those.
"""

import json
from itertools import accumulate, pairwise

import zstandard

from exhibits.figures.figure import Figure
from exhibits.figures.formula import Expr
from exhibits.figures.operations import Value
from exhibits.figures.result import Result
from exhibits.figures.serialization import UnknownFormat, keys
from exhibits.replay.changes import Changes, Override
from exhibits.replay.graph import graph_of
from exhibits.replay.view import as_result, changes_behind

DIFFERENCE_FORMAT = 1


def to_difference(result: Result) -> bytes:
    changes = changes_behind(result)
    assert changes is not None, "Only a replayed result has a difference."
    positions = graph_of(changes.base).positions
    values = {positions[expr]: value for expr, value in changes.values.items() if isinstance(expr, Figure)}
    moved = sorted(values)
    places = {selection: place for place, selection in enumerate(changes.selections)}
    overrides = []
    for figure, override in changes.overrides.items():
        overrides.append((positions[figure], [places[selection] for selection in override.selections]))
    body = {
        "format": DIFFERENCE_FORMAT,
        "selections": keys.SELECTIONS.write(changes.selections, {}),
        "findings": [keys.FINDING.write(finding, {}) for finding in result.findings],
        "overrides": sorted(overrides),
        # The steps from one position to the next repeat, and so compress far better than the positions would.
        "steps": [after - before for before, after in pairwise([0, *moved])],
        "values": [values[position] for position in moved],
    }
    return zstandard.compress(json.dumps(body, separators=(",", ":")).encode())


def from_difference(base: Result, difference: bytes) -> Result:
    body = json.loads(zstandard.decompress(difference))
    if body["format"] != DIFFERENCE_FORMAT:
        raise UnknownFormat(f"they are a difference in format {body['format']}")
    figures = list(base.all_figures())
    selections = keys.SELECTIONS.read(body["selections"], ())
    overrides = {}
    for position, places in body["overrides"]:
        figure = figures[position]
        overrides[figure] = Override.of(base, figure, tuple(selections[place] for place in places))
    values: dict[Expr, Value] = {}
    for position, value in zip(accumulate(body["steps"]), body["values"], strict=True):
        values[figures[position]] = value
    findings = tuple(keys.FINDING.read(finding, ()) for finding in body["findings"])
    return as_result(Changes(base, selections, overrides, values, has_calls=False), findings)
