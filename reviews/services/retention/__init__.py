"""Letting go of what nothing needs: old runs, exports and sessions, and the content of a mistaken upload."""
