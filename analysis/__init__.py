"""Wind-speed statistics on xarray datasets.

The stable interface is the names in `__all__` here, in `analysis.plots`, in `analysis.published`
and in each module of `analysis.papers`. docs/api.md describes them. Other modules may change.
"""

import lazy_loader

# __init__.pyi lists the names. Each is imported on first use, so that a script which draws
# nothing does not wait for Matplotlib.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
