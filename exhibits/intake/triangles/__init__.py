"""What only a triangle needs: its ages, its increments, and the checks of its shape."""
