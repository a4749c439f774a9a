"""The analysis of a class plan: what its cells and claims say of each level."""
