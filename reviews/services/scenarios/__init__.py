"""Scenarios: keeping and adopting them, setting them side by side, and opening their exhibits."""
