"""Reading what users bring (tables, review folders and input workbooks), and writing a review back out."""

from exhibits.intake.base.options import ReadOptions
from exhibits.intake.folders.read import ReviewFiles, attempt_review, open_review, read_review
from exhibits.intake.folders.workbook.write import write_input_workbook
from exhibits.intake.folders.write import write_review_folder, write_review_zip
from exhibits.intake.tables import attempt_file, read_table
from exhibits.intake.updates.preview import preview_review, preview_table

__all__ = [
    "ReadOptions",
    "ReviewFiles",
    "attempt_file",
    "attempt_review",
    "open_review",
    "preview_review",
    "preview_table",
    "read_review",
    "read_table",
    "write_input_workbook",
    "write_review_folder",
    "write_review_zip",
]
