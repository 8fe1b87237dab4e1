"""Figures in one style.

A `draw_` function takes a result and returns the whole figure. The others draw on one Axes.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
