"""What brings past premium and losses to the future level: rate and benefit changes, indexes and trend."""
