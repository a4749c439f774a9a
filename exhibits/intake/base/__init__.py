"""What every reader stands on: cells, limits, reading options and the log of a reading."""
