"""From a segment's costs to its change: credibility, the complement, the multiplier and the summaries."""
