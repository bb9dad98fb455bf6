"""Time series: arrays with an axis of lags, lists of links, and names that hold a lag."""
