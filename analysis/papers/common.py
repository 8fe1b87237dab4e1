"""The names that users' copies of the released `study` and `12-tutorial` notebooks import."""

from analysis.extremes.solver import curve_periods as with_curve
from analysis.naming.examples import first_stations
from analysis.naming.frames import to_table as named
from analysis.naming.words import station_name as name_of
from analysis.parent.frequency import observed_cdf

__all__ = ["first_stations", "name_of", "named", "observed_cdf", "with_curve"]
