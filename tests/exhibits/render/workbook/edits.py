"""One edit of an input, made to a review as an analyst would make it in RateReview."""

from dataclasses import replace

import exhibits
from exhibits.figures.exhibit import ASSUMPTIONS, DATA_PREFIX


def with_input(review, figure, value):
    """The review with another number in an assumption or a table."""
    if figure.exhibit.name == ASSUMPTIONS:
        return _with_assumption(review, figure, value)
    name = figure.exhibit.name.removeprefix(DATA_PREFIX)
    frame = review.tables[name].frame.copy()
    frame.iloc[list(figure.exhibit.rows).index(figure.row), frame.columns.get_loc(figure.column)] = value
    return replace(review, tables={**review.tables, name: exhibits.Table(name, frame)})


def _with_assumption(review, figure, value):
    name, written = figure.column, review.assumptions.get(figure.row, {})
    if figure.helper:  # an entry of a list
        name, _, position = name.rpartition("_")
        entries = list(written.get(name) or exhibits.review_type(review.type).assumption(name).default)
        entries[int(position) - 1] = value
        value = entries
    return replace(review, assumptions={**review.assumptions, figure.row: {**written, name: value}})


def nudged(value, factor):
    """Another number of about this size; a whole number stays whole."""
    if value != int(value):
        return round(value * factor, 6)
    return round(value * factor) if round(value * factor) != value else value + (1 if factor > 1 else -1)


def silent_faults(book, review, figure, value):
    """The figures that an edit leaves wrong with no banner; None if it raises the banner."""
    with book.edited({figure.address: value}):
        return None if book.is_stale else book.differences(exhibits.calculate(with_input(review, figure, value)))
