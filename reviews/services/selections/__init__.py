"""The analyst's judgments: selections, previews, comments and scenarios."""
