"""The input workbook: a whole review in one Excel file."""
