"""What triangles show beside their factors: diagnostics, the adequacy of case reserves, and the standard error."""
