"""What new data would change: previews, differences, merges and shared rows."""
