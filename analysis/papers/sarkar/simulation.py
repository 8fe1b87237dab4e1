"""Sarkar, Singh and Mitra (2011): wind in the place of their record, which is not public."""

import xarray as xr

from analysis.simulated import stand_ins


def stand_in(seed: int) -> xr.Dataset:
    """A simulated record for `load`: a light Weibull wind in whole km/h, with rare squalls.

    It has the character of the paper's wind, and reproduces nothing.

    Examples
    --------
    >>> from analysis.papers import sarkar
    >>> wind.label(wind.load(stand_in=sarkar.stand_in))
    'Squally plain'
    """
    return stand_ins.heavy_tailed(seed)
