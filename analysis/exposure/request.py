"""A correction as a command or a notebook asks for it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import xarray as xr

from analysis.exposure import profile
from analysis.exposure.correction import at_height, potential_wind
from analysis.exposure.factors import Rose, exposure_factors
from analysis.exposure.heights import Height
from analysis.records.storage import open_saved
from analysis.support.messages import InputError


@dataclass(frozen=True)
class Request:
    """The options of `windcomp` that correct wind. A `height` alone asks for `at_height`.

    `factors` are numbers, or the path of saved `exposure_factors`.
    """

    potential: bool = False
    height: Height = None
    roughness: Rose | None = None
    factors: str | Sequence[float] | None = None
    peak_factor: float | None = None

    def __post_init__(self) -> None:
        given = {field.name for field in fields(self) if getattr(self, field.name) is not None}
        if not self.potential and (
            given & {"factors", "peak_factor"} or given == {"potential", "roughness"}
        ):
            raise InputError("--roughness, --factors and --peak-factor are only for --potential.")
        if "factors" in given and len(given) > 2 or {"roughness", "peak_factor"} <= given:
            raise InputError(
                "--factors replaces --height and --roughness, and either of --factors and "
                "--roughness replaces the gusts and their --peak-factor. Drop what is not needed."
            )

    def exposure(self, record: xr.Dataset) -> Any:
        """The factors to potential wind; None if that is not asked for."""
        if not self.potential:
            return None
        if self.factors is not None:
            return open_saved(self.factors) if isinstance(self.factors, str) else self.factors
        peak = profile.PEAK_FACTOR if self.peak_factor is None else self.peak_factor
        return exposure_factors(record, self.height, roughness=self.roughness, peak_factor=peak)

    def apply(self, record: xr.Dataset, exposure: Any = None) -> xr.Dataset:
        """The record as asked for. An `exposure` that is at hand is not found again."""
        if self.potential:
            factors = self.exposure(record) if exposure is None else exposure
            return potential_wind(record, factors=factors)
        if self.height is None:
            return record
        roughness = profile.OPEN_LAND if self.roughness is None else self.roughness
        return at_height(record, self.height, roughness=roughness)
