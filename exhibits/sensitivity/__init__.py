"""What a review's changes rest on: which judgments could move them most, and the steps that add up to them."""

from exhibits.sensitivity.ranking import rank_judgments
from exhibits.sensitivity.steps import Breakdown, split_changes

__all__ = ["Breakdown", "rank_judgments", "split_changes"]
