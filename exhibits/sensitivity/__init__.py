"""What a review's changes rest on: which judgments could move them most, and the steps that add up to them."""

from exhibits.sensitivity.ranking import rank_judgments

__all__ = ["rank_judgments"]
