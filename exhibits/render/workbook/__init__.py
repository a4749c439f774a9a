"""The review as an Excel workbook whose figures are live formulas, and which says when they are not."""

from exhibits.render.workbook.book import render_workbook

__all__ = ["render_workbook"]
