"""The distribution of all hours.

The files here are the engine that every paper uses: `frequency` counts the speeds, `weibull` is the
distribution, and `weibull_fit` and `likelihood` fit it. `gumbel` has the tail that `extremes` uses
too. Each folder holds one paper's method. Simulated wind is in `analysis.simulated`.
"""
