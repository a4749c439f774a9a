"""Provisions for excess losses, large losses and expenses."""
