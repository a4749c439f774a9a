"""Reading the audit trail, and putting its events into words."""
