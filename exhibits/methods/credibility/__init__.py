"""How much weight experience deserves."""
