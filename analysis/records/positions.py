"""Places on Earth, in decimal degrees."""

import numpy as np

from analysis.support.arrays import Array

_EARTH = 6371.0


def position_id(latitude: float, longitude: float, digits: int = 6) -> str:
    """The id of a place that has no other."""
    return f"{latitude:.{digits}g}N {longitude:.{digits}g}E"


def distance(latitudes: Array, longitudes: Array, lat: float, lon: float) -> Array:
    """How far these places lie from one, in km along the sphere."""
    north, east = np.radians(latitudes - lat), np.radians(longitudes - lon)
    narrowing = np.cos(np.radians(lat)) * np.cos(np.radians(latitudes))
    chord = np.sqrt(np.sin(north / 2) ** 2 + narrowing * np.sin(east / 2) ** 2)
    return 2 * _EARTH * np.arcsin(chord.clip(max=1))
