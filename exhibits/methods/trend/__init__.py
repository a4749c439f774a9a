"""Bringing losses, exposures and premium to the level of the future period."""
