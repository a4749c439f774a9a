"""Many states from shared tables."""
