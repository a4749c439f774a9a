"""One actuarial method a module, shared by the review types."""
