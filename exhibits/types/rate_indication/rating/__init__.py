"""The rating algorithm: the levels that a risk has, and the rate that they give it."""
