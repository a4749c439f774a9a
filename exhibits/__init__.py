"""RateReview's calculation engine: plain Python, with no database.

The names in ``__all__`` are public, as are those of `exhibits.toolkit`, which review types are written with.
Everything else may change between releases.
"""

from exhibits.engine import calculate, load
from exhibits.figures.exhibit import Exhibit
from exhibits.figures.figure import Figure
from exhibits.figures.findings import Finding, InputError
from exhibits.figures.result import Result
from exhibits.figures.selection import Selection
from exhibits.inputs.review import Review, ReviewType
from exhibits.inputs.table import Table
from exhibits.inputs.worksheet import Worksheet, WorksheetColumn
from exhibits.registry import review_type, review_types
from exhibits.render.files import write_pdf, write_workbook
from exhibits.replay import what_if, what_if_values
from exhibits.sensitivity import rank_judgments, split_changes
from exhibits.version import VERSION as __version__

__all__ = [
    "Exhibit",
    "Figure",
    "Finding",
    "InputError",
    "Result",
    "Review",
    "ReviewType",
    "Selection",
    "Table",
    "Worksheet",
    "WorksheetColumn",
    "__version__",
    "calculate",
    "load",
    "rank_judgments",
    "review_type",
    "review_types",
    "split_changes",
    "what_if",
    "what_if_values",
    "write_pdf",
    "write_workbook",
]
