"""The names that users' copies of the released `study` notebook import."""

from analysis.parent.bulgaria.gust import (
    daily,
    fit_pair,
    gust_errors,
    hold_out,
    paired,
    power_law,
    predict_gust,
)

__all__ = ["daily", "fit_pair", "gust_errors", "hold_out", "paired", "power_law", "predict_gust"]
