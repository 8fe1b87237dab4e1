"""Rijkoort's compound Weibull model: its fit, its smoothing, and its maps."""
