"""Building and varying reviews in tests, and checking them against published figures."""

import csv
import io
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal
from functools import cache
from pathlib import Path

import pandas as pd

import exhibits
from exhibits import Review, Selection, Table
from exhibits.examples import load_example

PUBLISHED = Path(__file__).parent / "published"

example = cache(load_example)


@cache
def example_result(name):
    return exhibits.calculate(example(name)).raise_for_errors()


def table(review_type, name, rows):
    """A table from CSV text (indentation is ignored) or a DataFrame."""
    if isinstance(rows, str):
        text = "\n".join(line.strip() for line in rows.strip().splitlines())
        rows = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False, na_values=[""])
    return Table.from_frame(exhibits.review_type(review_type).table(name), rows)


def make_review(review_type, assumptions=None, selections=(), **tables):
    return vary(Review(review_type), *selections, assumptions=assumptions, **tables)


def vary(review, *selections, assumptions=None, **tables):
    """The review with further selections and assumptions, and other tables. None removes a table or an assumption."""
    merged = {key: dict(values) for key, values in review.assumptions.items()}
    for key, values in (assumptions or {}).items():
        merged[key] = {name: value for name, value in (merged.get(key, {}) | values).items() if value is not None}
    changed = {name: None if rows is None else table(review.type, name, rows) for name, rows in tables.items()}
    return replace(
        review,
        assumptions={key: values for key, values in merged.items() if values},
        selections=(*review.selections, *selections),
        tables={name: each for name, each in {**review.tables, **changed}.items() if each is not None},
    )


def calculated(review):
    return exhibits.calculate(review).raise_for_errors()


def errors_of(review):
    return [finding for finding in exhibits.calculate(review).findings if finding.level == "error"]


def warnings_in(result, apart_from=None):
    """``apart_from`` is the code of a finding that the test's made-up numbers are expected to draw."""
    warnings = [finding for finding in result.findings if finding.level == "warning"]
    return "\n".join(str(finding) for finding in warnings if finding.code != apart_from)


def value(figure, number):
    return Selection(figure, "value", value=number, reason="A test.")


def formula(figure, text):
    return Selection(figure, "formula", formula=text, reason="A test.")


def cap(figure, low=None, high=None):
    return Selection(figure, "cap", min=low, max=high, reason="A test.")


def exclude(figure):
    return Selection(figure, "exclude", reason="A test.")


def no_change(figure):
    return Selection(figure, "no-change", reason="A test.")


def published_misses(figures, key_file):
    """The rows of an answer key that the figures miss, and how many rows it has.

    Without a tolerance, a figure must round to the published digits.
    """
    with Path(key_file).open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    misses = []
    for row in rows:
        published, computed = Decimal(row["published"]), figures.get(row["figure"])
        if computed is None:
            agrees = False
        elif row["tolerance"]:
            agrees = abs(Decimal(f"{computed:.12g}") - published) <= Decimal(row["tolerance"])
        else:
            agrees = Decimal(f"{computed:.12g}").quantize(published, ROUND_HALF_UP) == published
        if not agrees:
            misses.append(f"{row['figure']}: published {published}, computed {computed}")
    return misses, len(rows)
