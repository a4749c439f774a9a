"""Development past the last age of a triangle."""
