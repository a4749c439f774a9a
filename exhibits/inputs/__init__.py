"""What a review type declares, what a review holds, and how a method reads it."""
