"""The Django app that stores reviews and serves them, as pages and as a REST API."""
