"""The analyst's formula language: from text to a tree, from a tree to an expression, and back into words."""
