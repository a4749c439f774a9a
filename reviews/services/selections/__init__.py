"""The analyst's judgments: selections, previews and comments."""
