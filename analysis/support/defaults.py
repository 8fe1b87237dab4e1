"""Choices and defaults that the command's help shows, and must have without importing NumPy."""

from typing import Literal

SEED = 1983
SIMULATED = "simulated"
MIN_COVERAGE = 0.9
INTERVALS = ("bootstrap", "profile")

Variable = Literal["speed", "gust", "max_speed"]
VARIABLES: tuple[Variable, ...] = ("speed", "gust", "max_speed")

Ties = Literal["spread", "mean", "highest"]
TIES: tuple[Ties, ...] = ("spread", "mean", "highest")
SVG = "WINDCOMP_SVG"
"""If this variable of the environment is set, a `Page` files each figure as SVG too."""
