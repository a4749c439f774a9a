"""Non-ownership liability: its model and its loss costs."""
