"""Finding one's way in a result: the checklist of its judgments, each coverage's steps, and search."""
