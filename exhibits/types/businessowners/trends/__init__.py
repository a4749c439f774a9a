"""Loss and exposure trend, and the data behind them."""
