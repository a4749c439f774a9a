"""The manual's factors for pairs of occurrence and aggregate limit."""
