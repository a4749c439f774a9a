"""Finding the table in a sheet: its header, its totals and the rows that are not data."""
