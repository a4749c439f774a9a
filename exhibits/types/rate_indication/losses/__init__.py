"""From reported and paid losses to ultimate losses at the future level."""
