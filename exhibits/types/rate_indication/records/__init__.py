"""Policy and claim extracts, and the tables of a rate indication that they supply."""
