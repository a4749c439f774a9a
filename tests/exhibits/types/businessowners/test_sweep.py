"""Seeded damage to the examples: whatever comes of it, it is a result or a finding with its remedy."""

import random
from collections import defaultdict

import numpy as np
import pytest

import exhibits
from tests.support import cap, example, example_result, exclude, no_change, value, vary

EXAMPLES = ("businessowners", "businessowners-simulated")
NUMBERS = (0, -1, -0.5, 1e-9, 0.5, 3, 1e9, -1e9, 1e200)


def kinds_of_figure(result):
    """The figures by method and column, so that large tables do not crowd out the rest."""
    kinds = defaultdict(list)
    for figure in result.all_figures():
        method = figure.exhibit.name if figure.exhibit.holds_inputs else figure.exhibit.name.partition(".")[0]
        kinds[method, figure.column.strip("0123456789"), figure.exhibit.rows[figure.row].detail].append(figure)
    return list(kinds.values())


def any_selection(draw, figure):
    starred = figure.exhibit.rows[figure.row].detail and figure.exhibit.name != "assumptions" and draw.random() < 0.4
    address = f"{figure.exhibit.name}/*/{figure.column}" if starred else figure.address
    number = draw.choice(NUMBERS)
    choices = [value(address, number), value(address, number), cap(address, low=number), cap(address, high=number)]
    return draw.choice(
        choices + [exclude(address)] * 3 * figure.excludable + [no_change(address)] * 3 * figure.freezable
    )


def damaged(draw, frame):
    """Without the table or some rows, or with cells that are empty, zero, or of another name or year."""
    column, action = draw.choice(list(frame)), draw.randrange(6)
    like = frame[column] == frame[column].iloc[draw.randrange(len(frame))]
    if action < 3:
        return (None, frame[~like], frame[like])[action]
    rows, cells = like | (action == 5), frame[column]
    if cells.dtype == float:
        return frame.assign(**{column: cells.mask(rows, 0)})
    if cells.dtype.kind == "M":
        return frame.assign(**{column: cells.mask(rows, cells - np.timedelta64(draw.choice([92, 3652]), "D"))})
    return frame.assign(**{column: cells.astype("str").mask(rows, draw.choice(["total", "other", "state"]))})


def check(review):
    result = exhibits.calculate(review)
    for finding in result.findings:
        assert "does not provide for" not in finding.message
        assert finding.remedy
    assert not result.ok or result.overall is not None


@pytest.mark.parametrize("name", EXAMPLES)
def test_any_selection_ends_in_a_result_or_a_finding(name):
    draw = random.Random(3)
    for figures in draw.sample(kinds_of_figure(example_result(name)), 15):
        check(vary(example(name), any_selection(draw, draw.choice(figures))))


@pytest.mark.parametrize("name", EXAMPLES)
def test_any_damaged_table_ends_in_a_result_or_a_finding(name):
    draw = random.Random(3)
    for table, each in example(name).tables.items():
        check(vary(example(name), **{table: damaged(draw, each.frame)}))
