"""Exports of data portals, building-weather files and loggers."""

from analysis.reading.formats.exports import (
    epw,
    meteostat,
    midc,
    nrel,
    nrg,
    open_meteo,
    power,
    pvgis,
    srw,
    tmy3,
)

READERS = (
    epw.read,
    tmy3.read,
    open_meteo.read,
    meteostat.read_headed,
    meteostat.read_headerless,
    power.read,
    pvgis.read,
    nrel.read,
    srw.read,
    midc.read,
    nrg.read,
)
