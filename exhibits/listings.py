"""The records behind a line of an exhibit, as a file to download."""

import io
from dataclasses import replace

from exhibits.figures.exhibit import Exhibit, Row
from exhibits.figures.result import Result
from exhibits.figures.selection import Selection
from exhibits.inputs.cache import Cache, MemoryCache
from exhibits.inputs.calculation import Calculation
from exhibits.inputs.review import Review, ReviewType
from exhibits.intake.folders.write import write_csv
from exhibits.intake.reconcile.spellings import aligned
from exhibits.registry import review_type


def rows_to_list(kind: ReviewType, exhibit: Exhibit) -> list[Row]:
    """The rows of an exhibit that have any records behind them to download."""
    rows = []
    for listing in kind.listings:
        rows += [row for row in listing.rows_in(exhibit) if exhibit[row.key][listing.column].computed]
    return rows


def listing_csv(review: Review, result: Result, name: str, row: str, *, cache: Cache | None = None) -> bytes | None:
    """The records behind a row of the exhibit ``name`` in a review's result. None if that row lists no records."""
    kind, exhibit = review_type(review.type).with_worksheets(review.worksheets), result.exhibits.get(name)
    if exhibit is None or row not in exhibit.rows:
        return None
    listing = next((each for each in kind.listings if exhibit.rows[row] in each.rows_in(exhibit)), None)
    if listing is None:
        return None
    review = aligned(replace(review, selections=_selected_inputs(result)), kind)
    calc = Calculation(review, kind, cache or MemoryCache())
    calc.read_inputs()
    records = listing.find(calc, name.removeprefix(f"{listing.method}."), row)
    for column in records.select_dtypes("category"):
        records[column] = records[column].cat.remove_unused_categories()
    file = io.BytesIO()
    write_csv(records.rename_axis("file_row").reset_index(allow_duplicates=True), file)
    return file.getvalue()


def _selected_inputs(result: Result) -> list[Selection]:
    """The selections on inputs as the values that they came to, since a formula may read any other figure."""
    selections = []
    for exhibit in result.exhibits.values():
        for figure in exhibit.figures() if exhibit.holds_inputs else ():
            if figure.selections and figure.value is not None:
                selections.append(Selection(figure.address, "value", value=figure.value, reason="As calculated."))
    return selections
