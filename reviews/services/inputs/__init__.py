"""A review's details, assumptions and tables, and the uploads that bring them."""
