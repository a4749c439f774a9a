"""Figures: numbers that remember their formula, and the exhibits that hold them."""
