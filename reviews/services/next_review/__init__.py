"""Rolling a review forward, and comparing it with last year's."""
