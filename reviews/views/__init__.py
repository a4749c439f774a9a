"""The pages, one subject a module. `pages` has what they share."""
