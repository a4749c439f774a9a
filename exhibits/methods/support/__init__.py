"""Dates, averages, arrays and guards that the other methods share."""
