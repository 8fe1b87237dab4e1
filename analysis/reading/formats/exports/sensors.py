"""An export with several heights: the choice of a speed settles its gust and direction."""

from collections.abc import Mapping
from typing import NamedTuple

from analysis.reading.observations import STANDARD_HEIGHT, NotWind
from analysis.reading.tables.columns import height, height_gap
from analysis.reading.tables.sheet import Sheet, plain


class Sensor(NamedTuple):
    """A column's role in a `Layout`, its height in metres, and its logger channel or model."""

    role: str
    height: float | None = None
    channel: str = ""


def _shown(sheet: Sheet, name: str, sensor: Sensor) -> str:
    unsaid = sensor.height and height(sheet.spelled[name]) != sensor.height
    return sheet.shown(name) + (f" at {sensor.height:g} m" if unsaid else "")


def _leading(sheet: Sheet, sensors: Mapping[str, Sensor], usual: float | None) -> str:
    """The column that the others go with."""
    hints = sheet.plan.hints
    if hinted := hints.speed_column or hints.u_column:
        return plain(hinted)
    roles = {sensor.role for sensor in sensors.values()}
    role = next((role for role in ("speed", "u", "max_speed", "gust") if role in roles), None)
    names = [name for name, sensor in sensors.items() if sensor.role == role]
    if not names:
        if hints.gust_column:
            return plain(hints.gust_column)
        raise NotWind(f"{sheet.name}: this export holds no wind speed. Export it again with one.")
    if len(names) == 1:
        return names[0]
    listed = ", ".join(_shown(sheet, name, sensors[name]) for name in names)
    standard = [name for name in names if usual and sensors[name].height == usual]
    if len(standard) == 1:
        text = f"of {listed}, that at {usual:g} m is read (see --speed-column)"
        sheet.doubt("speed-chosen", text)
        return standard[0]
    sheet.plan.need(
        f"several columns could hold the speed: {listed}", "Choose one with --speed-column"
    )
    return names[0]


def _vane(sheet: Sheet, sensors: Mapping[str, Sensor], main: Sensor) -> str | None:
    """The direction nearest to the `main` sensor, with a note if that was a choice."""

    def distance(name: str) -> tuple[float, bool]:
        own = sensors[name]
        return height_gap(own.height, main.height), own.channel != main.channel

    vanes = sorted((n for n, sensor in sensors.items() if sensor.role == "direction"), key=distance)
    if not vanes:
        return None
    tied = vanes[1:] and distance(vanes[0]) == distance(vanes[1])
    if (tied or distance(vanes[0])[0]) and not sheet.plan.hints.direction_column:
        shown = _shown(sheet, vanes[0], sensors[vanes[0]])
        sheet.doubt("vane-chosen", f"the direction is that of {shown} (see --direction-column)")
    return vanes[0]


def wind_columns(
    sheet: Sheet, sensors: Mapping[str, Sensor], usual: float | None = STANDARD_HEIGHT
) -> dict[str, str]:
    """The column of each wind role. With no hint, the speed is the only one or that at `usual`."""
    name = _leading(sheet, sensors, usual)
    main = sensors.get(name, Sensor("speed", height(name)))
    if main.role == "max_speed" and sheet.plan.hints.speed_column:
        text = f"{sheet.shown(name)} is the day's maximum, but is read as its mean"
        sheet.doubt("maximum-as-mean", text)
    columns = {s.role: n for n, s in sensors.items() if s[1:] == main[1:]}
    if vane := _vane(sheet, sensors, main):
        columns["direction"] = vane
    gusts = any(sensor.role == "gust" for sensor in sensors.values())
    if gusts and "gust" not in columns and not sheet.plan.hints.gust_column:
        sheet.doubt("gusts-unread", "the gusts are of another height, and are not read")
    return columns
