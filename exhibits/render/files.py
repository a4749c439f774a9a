"""Saving a calculated review as a file.

The renderers are imported on first use, because their libraries would make ``import exhibits`` slow.
"""

from os import PathLike
from pathlib import Path

from exhibits.figures.result import Result


def write_pdf(result: Result, path: str | PathLike[str]) -> None:
    """Save the filing as a PDF, marked as a draft. A result with errors raises `InputError`, and nothing is written."""
    from exhibits.render.pdf import render_pdf

    Path(path).write_bytes(render_pdf(result))


def write_workbook(result: Result, path: str | PathLike[str]) -> None:
    """Save the Excel workbook of live formulas. A result with errors raises `InputError`, and nothing is written."""
    from exhibits.render.workbook import render_workbook

    Path(path).write_bytes(render_workbook(result))
