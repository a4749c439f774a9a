"""The extracts row by row: terms, covers, claim histories, and the join of claims to covers."""
