"""Reviews with one input a hundred times too large or too small."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import exhibits
from exhibits import Review, Table
from exhibits.inputs.schema import Kind
from tests.support import vary


@dataclass(frozen=True)
class Slip:
    kind: str
    """The class of input: a table's column, an assumption, or the column that a selection is on."""
    place: str
    factor: float
    make: Callable[[], Review]


def sample(review, per_class, random):
    """Up to so many slips of each class of input, in each direction."""
    classes = defaultdict(list)
    for factor in (100, 0.01):
        for source in (_cells, _assumptions, _selections):
            for slip in source(review, factor):
                classes[slip.kind, factor].append(slip)
    chosen = []
    for slips in classes.values():
        chosen += random.sample(slips, min(per_class, len(slips)))
    return chosen


def silent_move(before, slip):
    """How far a slip moves the overall change without a new check, error or refusal."""
    try:
        after = exhibits.calculate(slip.make())
    except exhibits.InputError:
        return 0
    assert "engine-fault" not in [finding.code for finding in after.findings], slip
    known = {(finding.code, finding.place) for finding in before.findings}
    for finding in after.findings:
        if finding.weight != "note" and (finding.code, finding.place) not in known:
            return 0
    return after.overall.value - before.overall.value


def _cells(review, factor):
    for name, table in review.tables.items():
        spec = exhibits.review_type(review.type).table(name)
        for field in spec.fields:
            if field.kind != Kind.NUMBER or field.name not in table.frame:
                continue
            column = table.frame[field.name]
            for row in column.index[column.fillna(0) != 0][:2000]:
                make = partial(_with_cell, review, spec, row, field.name, factor)
                yield Slip(f"{name}.{field.name}", f"row {row}", factor, make)


def _with_cell(review, spec, row, column, factor):
    frame = review.tables[spec.name].frame.copy()
    frame.loc[row, column] *= factor
    return replace(review, tables={**review.tables, spec.name: Table.from_frame(spec, frame)})


def _assumptions(review, factor):
    for key, values in review.assumptions.items():
        for name, value in values.items():
            for changed in _scaled(value, factor):
                make = partial(vary, review, assumptions={key: {name: changed}})
                yield Slip(f"assumptions.{name}", f"{key} = {changed}", factor, make)


def _scaled(value, factor):
    if isinstance(value, list):
        for position, item in enumerate(value):
            for changed in _scaled(item, factor):
                yield [*value[:position], changed, *value[position + 1 :]]
    elif type(value) in (int, float) and value:
        yield value * factor


def _selections(review, factor):
    for position, selection in enumerate(review.selections):
        exhibit, _, column = selection.figure.split("/")
        kind = f"{selection.kind} on {exhibit.partition('.')[0]}/{column}"
        for name in ("value", "min", "max"):
            if getattr(selection, name):
                make = partial(_with_selection, review, position, name, factor)
                yield Slip(kind, f"{selection.figure} {name}", factor, make)


def _with_selection(review, position, name, factor):
    selections = list(review.selections)
    selections[position] = replace(selections[position], **{name: getattr(selections[position], name) * factor})
    return replace(review, selections=tuple(selections))
