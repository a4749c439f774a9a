"""The analysis of each coverage's experience by type of policy."""
