"""One record, written in many layouts, reads back equal or is refused; and the shared inputs."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import analysis as wind

POINTS = np.array("N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW N".split())  # noqa: SIM905
UNITS = {"m/s": 1, "km/h": 1 / 3.6, "knots": 1852 / 3600, "mph": 0.44704, "0.1 m/s": 0.1}
TIMES = {
    "iso": lambda t: {"time": t.strftime("%Y-%m-%dT%H:%M")},
    "day first": lambda t: {"Datum": t.strftime("%d.%m.%Y %H:%M")},
    "12 hours": lambda t: {"Date": t.strftime("%m/%d/%Y"), "Time": t.strftime("%I:%M %p")},
    "names": lambda t: {"timestamp": t.strftime("%d-%b-%Y %H:%M:%S")},
    "compact": lambda t: {"time": t.strftime("%Y%m%d:%H%M")},
    "basic": lambda t: {"time": t.strftime("%Y%m%dT%H%M%S")},
    "spaces": lambda t: {"Fecha": t.strftime("%Y %m %d %H")},
    "hhmm": lambda t: {"date": t.strftime("%Y%m%d"), "hour": 100 * t.hour},
    "split": lambda t: {"YYYY": t.year, "MM": t.month, "DD": t.day, "HH": t.hour, "mm": t.minute},
    "day of year": lambda t: {"Year": t.year, "DOY": t.day_of_year, "Hour": t.hour},
    "decimal day": lambda t: {"year": t.year, "doy": (t.day_of_year + t.hour / 24).round(4)},
    "japanese": lambda t: {"日時": t.strftime("%Y年%m月%d日 %H時%M分")},
    "french": lambda t: {"Date": t.strftime("%d/%m/%Y"), "Heure": t.strftime("%Hh%M")},
}
DIRECTIONS = {
    "degrees": lambda d: {"direction": d},
    "signed": lambda d: {"wind dir": (d + 180) % 360 - 180},
    "radians": lambda d: {"direction (rad)": np.radians(d)},
    "unsaid radians": lambda d: {"direction": np.radians(d)},
    "to": lambda d: {"wind_to_direction": (d + 180) % 360},
    "points": lambda d: {"Wind Dir": POINTS[(d / 22.5).astype(int)]},
    "dutch": lambda d: {
        "windrichting": [
            p.replace("S", "Z").replace("E", "O") for p in DIRECTIONS["points"](d)["Wind Dir"]
        ]
    },
}
DECOYS = ["w (m/s)", "wave direction", "current speed (m/s)", "wind speed std", "max temp", "id"]
TITLES = ["", "Calm below 0.1 knots\n", "Exported 2024-01-05 10:00 CET\n\n", "Setting,1\n" * 300]
choice = st.sampled_from


@st.composite
def layouts(draw):
    """The record, its file's bytes, and whether the file says all that a reader needs."""
    rng = np.random.default_rng(draw(st.integers(0, 999)))
    size, start = draw(choice([3, 30, 400])), draw(choice(["2019-12-30", "2020-02-27 05:00"]))
    time = pd.date_range(start, periods=size, freq="h")
    speed, direction = (6 * rng.weibull(2, size)).round(1) + 0.1, 22.5 * rng.integers(1, 17, size)
    unit, unit_in = draw(choice(list(UNITS))), draw(choice(["name", "row", "title", "nowhere"]))
    hours, zone_in = draw(choice([0, -6, 9])), draw(choice(["title", "column"]))
    columns = TIMES[draw(choice(list(TIMES)))](time + pd.Timedelta(hours=hours))
    columns |= {"utc_offset": hours} if zone_in == "column" else {}
    kind = draw(choice([*DIRECTIONS, "components"]))
    speeds = {draw(choice(["speed", "WindSpeed", "ws_10m", "Windgeschwindigkeit"])): speed}
    if kind == "components":
        angle = np.radians(direction)
        speeds = {"u": -speed * np.sin(angle), "v": -speed * np.cos(angle)}
    rest = {f"{k} ({unit})" if unit_in == "name" else k: v / UNITS[unit] for k, v in speeds.items()}
    rest |= DIRECTIONS[kind](direction) if kind in DIRECTIONS else {}
    rest |= {name: rng.uniform(0, 60, size) for name in draw(st.lists(choice(DECOYS), max_size=3))}
    table = pd.DataFrame(columns | {name: rest[name] for name in draw(st.permutations(list(rest)))})
    sep, decimal = draw(choice([",.", ";,", "\t.", "|."]))
    header, *rows = (
        table[:: draw(choice([1, -1]))].to_csv(index=False, sep=sep, decimal=decimal).splitlines()
    )
    below = [sep.join(unit * (name in speeds) for name in table)] * (unit_in == "row")
    title = draw(choice(TITLES)) + f"Wind speeds in {unit}\n" * (unit_in == "title")
    title += f"Time zone: UTC{hours:+}\n" * (zone_in == "title")
    text = (title + "\n".join([header, *below, *rows, ""])).replace(
        "\n", draw(choice(["\n", "\r\n"]))
    )
    content = text.encode(draw(choice(["utf-8", "utf-8-sig", "utf-16"])))
    whole = unit_in != "nowhere" and kind != "unsaid radians" and size == 400
    return time, speed, direction, content, whole


@pytest.mark.slow
@settings(max_examples=250)
@given(layouts())
def test_a_layout_reads_back_equal_or_is_refused(tmp_path_factory, layout):
    time, speed, direction, content, whole = layout
    file = tmp_path_factory.getbasetemp() / "layout.txt"
    file.write_bytes(content)
    try:
        record = wind.read(file)
    except wind.InputError as refusal:
        assert not whole and "layout.txt" in str(refusal) and " --" in str(refusal)
        return
    np.testing.assert_array_equal(record.time, time)
    np.testing.assert_allclose(record.speed[0], speed)
    np.testing.assert_allclose(np.cos(np.radians(record.direction[0] - direction)), 1)
    assert "gust" not in record


@pytest.mark.slow
@pytest.mark.parametrize("folder", ["inputs", "inputs/columns"])
def test_the_inputs_beside_the_real_records_read_right(real_data, folder):
    command = [sys.executable, real_data.parent / "inputs/check.py", real_data.parent / folder]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
