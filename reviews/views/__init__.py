"""The pages, one subject a module. `base` has what they share."""
