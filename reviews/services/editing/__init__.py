"""The one transaction in which a review changes, and what a change does to an approval."""
