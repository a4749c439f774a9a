"""Which figures stand in an exhibit's grid, and which on lines beneath it."""

import pytest

from exhibits.figures.exhibit import Column, Step
from exhibits.figures.layout import lay_out
from exhibits.figures.ledger import Ledger


@pytest.mark.parametrize(
    ("row", "formula", "columns", "beneath"),
    [
        ("total", "", "ab", "b"),
        ("to-ultimate", "Product of the ratios", "abc", ""),
        ("12-point", "", "ab", ""),
        ("selected", "", "abc", "bc"),
        ("selected", "", "b", "b"),
    ],
)
def test_figure_with_a_column_to_itself_stays_in_the_grid_only_if_it_ends_a_row(row, formula, columns, beneath):
    exhibit = Ledger().exhibit("e", "E", Step.TREND, [Column(key, key) for key in "abc"])
    exhibit.row("2020").put("a", 1)
    for column in columns:
        exhibit.summary_row(row, formula=formula).put(column, 1)
    assert "".join(item.column.key for item in lay_out(exhibit).items) == beneath
