"""The analyst's own worksheets: changing them, their values, and pasting from a spreadsheet."""
