"""Reading what users bring (tables, review folders and input workbooks), and writing a review back out."""

from exhibits.intake.folder import ReviewFiles, attempt_review, open_review, read_review
from exhibits.intake.options import ReadOptions
from exhibits.intake.preview import preview_review, preview_table
from exhibits.intake.tables import attempt_file, read_table
from exhibits.intake.workbook.write import write_input_workbook
from exhibits.intake.writing import write_review_folder, write_review_zip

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
