"""`make backtest`: predictions on real counts, set beside what was reported afterwards."""
