"""The dialogs. None blocks the event loop, so a solve goes on behind them."""
