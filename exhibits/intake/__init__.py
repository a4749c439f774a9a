"""Reading what users bring: tables, review folders and input workbooks."""

from exhibits.intake.folder import ReviewFiles, open_review, read_review
from exhibits.intake.options import ReadOptions
from exhibits.intake.tables import read_table

__all__ = ["ReadOptions", "ReviewFiles", "open_review", "read_review", "read_table"]
