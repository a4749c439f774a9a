"""Experience from single claims and exposures."""
