"""Annual maxima whose location is a straight line in a covariate, by maximum likelihood."""

from collections.abc import Sequence

import numpy as np

from analysis.extremes.classical import profile
from analysis.extremes.classical.likelihood import maximise
from analysis.extremes.classical.short_years import as_evidence, whole_years
from analysis.support.arrays import Array
from analysis.support.golden_section import find_peak

_SLOPES = np.array([-5, -1.2, -0.5, -0.2, 0, 0.2, 0.5, 1.2, 5])
"""The slopes to scan, as offsets from the least-squares one, in sd(residuals) / sd(covariate)."""


class SlopedFit:
    """The fit of rows of years. `fitted` is location, scale and shape where the covariate is 0."""

    def __init__(self, maxima: Array, seen: Array, cut: Array, covariate: Array, shaped: bool):
        self.covariate, self.shaped = np.nan_to_num(covariate), shaped
        whole = np.ma.masked_invalid(whole_years(maxima, seen, cut))
        x, z = whole.anom(axis=1), np.ma.array(covariate, mask=whole.mask).anom(axis=1)
        line = ((x * z).sum(axis=1) / (z * z).sum(axis=1)).filled(np.nan)
        line[(np.ma.ptp(z, axis=1) == 0).filled(True)] = np.nan
        self._unit = ((x - line[:, None] * z).std(axis=1) / z.std(axis=1)).filled(np.nan)
        self.evidence = as_evidence(maxima, seen, cut, line[:, None] * self.covariate)
        place = find_peak(lambda p: self._at(line + p * self._unit)[1], _SLOPES, len(line), 16)
        self.slope = np.where(np.abs(place) < _SLOPES[-1], line + place * self._unit, np.nan)
        self.fitted, self._height = self._at(self.slope)

    def _at(self, slope: Array) -> tuple[Array, Array]:
        return maximise(self.evidence.less(slope, self.covariate), self.shaped)

    def slope_ends(self, confidence: float) -> Array:
        """The slope's profile-likelihood interval as (2 ends, rows). An open end is infinite."""
        least, found = self._height - profile.allowance(confidence), []
        for side in (-1, 1):
            limit = self.slope + side * 20 * self._unit
            end = profile.reach(lambda slope: self._at(slope)[1] >= least, self.slope, limit)
            found.append(np.where(end == limit, side * np.inf, end))
        return np.array(found)

    def level_ends(self, periods: Sequence[float], confidence: float) -> Array:
        """`profile.ends` of the levels in m/s, including the slope's error."""
        low, high = self.slope_ends(confidence)
        least = self._height - profile.allowance(confidence)

        def search(row: np.ndarray, rate: Array, side: Array) -> Array:
            def given(slope: Array) -> Array:
                evidence = self.evidence.take(row).less(slope, self.covariate[row])
                fitted, _ = maximise(evidence, self.shaped)
                return profile.furthest(evidence, fitted, least[row], rate, side, self.shaped)

            found = profile.highest(given, low[row], self.slope[row], high[row])
            return np.where(np.isinf(high - low)[row], np.inf, found)

        return profile.ends(search, len(least), periods)
