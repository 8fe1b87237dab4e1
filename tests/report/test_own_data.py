"""The study, and the papers' notebooks on other stations."""

import json
import os
import subprocess
import sys

import pandas as pd
import pytest

from analysis.cli import main
from analysis.support.resources import ROOT

pytestmark = pytest.mark.slow


def findings(out, name="study"):
    return " ".join(
        f["text"] for f in json.loads((out / f"pages/{name}.json").read_text())["findings"]
    )


def answers(out):
    filed = json.loads((out / "pages/study.json").read_text())
    assert list(filed["answers"]) == ["The design wind", "What sets it", "What to doubt"]
    texts = [answer["text"] for answer in filed["answers"].values()]
    lines = [line.removeprefix("- ") for text in texts for line in text.splitlines()]
    assert len(set(lines)) == len(lines)
    assert not [line for line in lines if any(line in note for note in filed["notes"])]
    return texts


@pytest.mark.parametrize(
    ("pattern", "answer", "said", "left_out"),
    [
        ("knmi/uurgeg_240_*", 1, "from 14.4 observed years", []),
        ("knmi/uurgeg_229_*", 2, "quality check “gaps”", []),
        (
            "eccc",
            0,
            "4.2 years were observed",
            ["the worked example", "return levels", "the gust relation"],
        ),
        ("other/era5", 1, "from 12.0 observed years", ["the gust relation"]),
        (
            "other/dly532.csv",
            0,
            "level of the highest gust",
            ["the wind rose", "the compound model"],
        ),
        ("ndbc/fwyf1*", 2, "A gap follows the peak of 63.1 m/s", []),
        ("knmi-daily/etmgeg_344.zip", 2, "is no design wind", ["the compound model"]),
    ],
)
def test_study_of_real_stations(real_data, tmp_path, pattern, answer, said, left_out):
    assert main(["study", *map(str, real_data.glob(pattern)), "--out", str(tmp_path)]) == 0
    text = findings(tmp_path)
    assert said in answers(tmp_path)[answer]
    assert "daily mean" not in " ".join(answers(tmp_path)[:2])
    assert "second kind" not in answers(tmp_path)[2]
    assert [part.split(".")[0] for part in text.split("Left out: ")[1:]] == left_out


def test_a_study_of_gusts_with_a_false_value(real_data, tmp_path):
    (tmp_path / "storms.txt").write_text("1983-08-18,hurricane\n2024-07-08,hurricane\n")
    words = ["--variable", "gust", "--exclude", "1973-04-28", "--start-month", "3"]
    words += ["--labels", str(tmp_path / "storms.txt"), "--out", str(tmp_path)]
    assert main(["study", str(real_data / "ghcn-daily/USW00012960.dly"), *words]) == 0
    assert "50-year level of the highest gust" in answers(tmp_path)[0]
    storms = pd.read_csv(tmp_path / "tables/study/largest-storms.csv")
    assert storms["peak (m/s)"].max() < 50 and "hurricane" in set(storms.kind)
    assert f"reached {storms['peak (m/s)'].max():.1f} m/s" in answers(tmp_path)[1]
    assert "m/s (hurricane)" in answers(tmp_path)[1]


@pytest.mark.parametrize("yearly", [False, True])
def test_a_study_of_gusts_alone(small, tmp_path, yearly):
    gusts = (1.5 * small.speed[0].to_series()).rename("gust (m/s)")
    gusts = gusts.groupby(gusts.index.year.rename("year")).max() if yearly else gusts
    gusts.to_csv(tmp_path / "gusts.csv")
    assert main(["study", str(tmp_path / "gusts.csv"), "--out", str(tmp_path)]) == 0
    assert "50-year level of the highest gust" in answers(tmp_path)[0]
    assert findings(tmp_path).count("needs mean speeds") == 4


def test_daily_means_alone_give_no_design_wind_and_no_gust_relation(small, tmp_path):
    means = small.speed[0].to_series().resample("D").mean().round(1).rename("speed (m/s)")
    means.to_csv(file := tmp_path / "means.csv")
    assert main(["study", str(file), "--periods", "100", "--out", str(tmp_path / "a")]) == 0
    design = answers(tmp_path / "a")[0]
    assert design.startswith("This record gives no design wind") and "100-year" in design
    assert main(["reproduce", "--only", "10", "--data", str(file), "--out", str(tmp_path)]) == 0
    assert findings(tmp_path, "10-bulgaria").count("Left out") == 1
    borrowed = pd.read_csv(tmp_path / "tables/10-bulgaria/transferred-50-year-gusts.csv")
    assert list(borrowed)[1:4] == ["Rojen", "Pleven", "Shabla"]


@pytest.mark.parametrize(
    ("notebook", "data", "table", "station"),
    [
        ("08-tuller-brett", "eccc", "table-5", "VANCOUVER INTL A"),
        ("10-bulgaria", "other/dly532.csv", "table-3", "DUBLIN AIRPORT"),
    ],
)
def test_a_paper_on_another_real_station(real_data, tmp_path, notebook, data, table, station):
    assert (
        main(
            [
                "reproduce",
                "--only",
                notebook,
                "--data",
                str(real_data / data),
                "--out",
                str(tmp_path),
            ]
        )
        == 0
    )
    row = pd.read_csv(tmp_path / f"tables/{notebook}/{table}.csv").iloc[0]
    assert (row.station, row.evidence) == (station, "observed") and row.notna().all()


def test_one_station_is_enough_for_the_evaluation(tmp_path):
    assert (
        main(
            [
                "reproduce",
                "--only",
                "05",
                "--stations",
                "260",
                "--years",
                "1962-1967",
                "--out",
                str(tmp_path),
            ]
        )
        == 0
    )
    assert "Models C, F, G, H, I pool a network" in (tmp_path / "papers/smits.html").read_text()


def test_a_wheel_studies_a_station_whose_name_stays_text(tmp_path, small):
    pip = [
        sys.executable,
        "-m",
        "pip",
        "install",
        "--quiet",
        "--no-index",
        "--no-deps",
        "--no-build-isolation",
    ]
    subprocess.run([*pip, "--target", tmp_path / "site", ROOT], check=True)
    name = '<script>alert("$x$")</script>'
    table = small.isel(station=0, time=slice(3000)).to_dataframe().assign(station=name)
    table[["station", "speed", "direction"]].to_csv(tmp_path / 'it\'s "{odd}".csv')
    code = "from analysis.support.resources import INSTALLED; assert INSTALLED; "
    code += "from analysis import cli; exit(cli.main())"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    for words in (["study", 'it\'s "{odd}".csv', "--units", "m/s"], ["reproduce", "--only", "09"]):
        subprocess.run(
            [sys.executable, "-c", code, *words], check=True, cwd=tmp_path, env=environment
        )
    for page in ("index.html", "notebooks/study.html"):
        text = (tmp_path / "build/study" / page).read_text()
        assert "&lt;script&gt;alert" in text and "<script>alert" not in text
    assert "Left out: return levels" in findings(tmp_path / "build/study")
    assert (tmp_path / "build/simulated/ledger.csv").exists()


def test_a_study_of_potential_wind(real_data, tmp_path):
    files = map(str, real_data.glob("knmi/uurgeg_310_*"))
    assert main(["study", *files, "--potential", "--svg", "--out", str(tmp_path)]) == 0
    assert "level of the hourly wind (potential)" in answers(tmp_path)[0]
    assert "as measured" not in answers(tmp_path)[2]
    assert "Real wind (potential)" in (tmp_path / "figures/study/exposure.svg").read_text()


def test_the_correction_can_be_turned_off(real_data, tmp_path):
    words = "reproduce --data knmi-2011-2024 --only 15 --stations 240 280 --no-potential --out"
    assert main([*words.split(), str(tmp_path)]) == 0
    rows = pd.read_csv(tmp_path / "ledger.csv")
    assert set(rows.grade) == {"untested"}
    assert rows.note[rows.computed.notna()].str.contains("This is measured wind").all()
