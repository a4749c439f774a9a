"""Turning one column of cells into codes, dates or numbers, and checking it."""
