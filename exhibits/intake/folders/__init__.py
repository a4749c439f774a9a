"""A whole review as files: a folder, a zip, a batch or an input workbook."""
