"""The record of a study: the correction that was asked for, and what its speeds are of."""

from typing import Any

import xarray as xr

from analysis.exposure.request import Request
from analysis.records import variables
from analysis.records.arguments import RECORD
from analysis.records.record import MEASURED, MODELLED, wind_kind
from analysis.support.guards import ANY_RECORD, takes


@takes(record=ANY_RECORD)
def corrected(record: xr.Dataset, **correction: Any) -> tuple[xr.Dataset, xr.Dataset | None]:
    """The record under the options of ``windcomp study``, and the factors that were estimated.

    Parameters
    ----------
    correction
        ``potential=True`` asks for `potential_wind`, with any of `height` (m), `roughness` (m),
        `peak_factor` and `factors`. A `height` alone asks for `at_height`.

    Returns
    -------
    The record, and its `exposure_factors`; None if none were needed, or if they were given.

    Examples
    --------
    >>> from analysis.papers import study
    >>> measured = wind.load(stations="240", years="1962").assign_attrs(wind="measured")
    >>> record, factors = study.corrected(measured, potential=True, height=20, roughness=0.03)
    >>> record.attrs["wind"], round(factors.factor.max().item(), 2)
    ('potential', 0.89)
    """
    request = Request(**correction)
    exposure = request.exposure(record)
    return request.apply(record, exposure), exposure if request.factors is None else None


@takes(record=RECORD)
def quantities(record: xr.Dataset, variable: str | None = None) -> dict[str, str]:
    """Words for those of "speed", "gust" and "max_speed" that the record holds, `variable` first.

    Examples
    --------
    >>> from analysis.papers import bulgaria, study
    >>> study.quantities(bulgaria.stand_in(), "gust")
    {'gust': 'highest 3-second gust', 'speed': 'daily mean wind'}
    """
    names = [variables.choose_variable(record, variable), *variables.held(record)]
    kind = "" if wind_kind(record) in (MEASURED, MODELLED) else f" ({wind_kind(record)})"
    return {name: variables.quantity(record, name) + kind for name in names}
