"""Medical payments: its model, its limit factors and its loss costs."""
