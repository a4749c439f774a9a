"""From triangles or transactions to factors to ultimate."""
