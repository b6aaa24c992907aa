"""The window, its panels, and the worker thread behind them."""
