"""Reductions of the extracts to the small totals that become figures."""
