"""Severity and loss weights from single occurrences."""
