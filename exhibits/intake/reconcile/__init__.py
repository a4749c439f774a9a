"""Matching codes, keys and years across a review's tables."""
