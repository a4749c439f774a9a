"""Exports, the narrative, sign-off and filings."""
