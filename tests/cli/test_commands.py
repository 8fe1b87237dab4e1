import io

import numpy as np
import pandas as pd
import pytest

import analysis as wind
from analysis.cli import main


@pytest.fixture
def run(capsys):
    def run(*words, status=0):
        assert main(list(map(str, words))) == status
        return capsys.readouterr()

    return run


def test_levels_from_printed_parameters(run):
    table = pd.read_csv(
        io.StringIO(run("levels", "--parameters", "rijkoort", "--model", "I", "--csv").out)
    )
    assert ",".join(table) == "station,name,model,return_period,level,lower,upper"
    np.testing.assert_allclose(table.level, wind.published.table("smits", "A.4").stack(), atol=0.06)


@pytest.mark.slow
def test_read_fit_and_levels_of_a_saved_record(run, small, tmp_path):
    wind.save(small, tmp_path / "r.nc")
    assert run("read", tmp_path / "r.nc", "--csv").out.startswith(
        "station,name,start,end,valid,calm_fraction,mean,max\n240,"
    )
    run("fit", tmp_path / "r.nc", "--sectors", 8, "--years", "1962-1965", "-o", tmp_path / "f.nc")
    assert wind.open_saved(tmp_path / "f.nc").sizes["sector"] == 8
    shown = run(
        "levels", tmp_path / "r.nc", "--by", "sector", "--periods", 50, "--draws", 40, "--csv"
    )
    assert shown.out.splitlines()[1].startswith("240,Schiphol (simulated),recommended,30,50,")
    assert "SIMULATED" in shown.err


def test_a_hint_beside_data_is_obeyed_for_a_file_and_noted_for_a_name(run, small, tmp_path):
    hours = small.speed[0].to_series().rename("speed (m/s)")
    hours.to_csv(tmp_path / "mast.csv")
    asked = ["--model", "gumbel", "--draws", 0, "--csv", "--units", "knots"]
    as_data = run("levels", "--data", tmp_path / "mast.csv", *asked).out
    assert as_data == run("levels", tmp_path / "mast.csv", *asked).out
    named = run("levels", "--data", "simulated", "--stations", 240, *asked)
    assert "--units has no effect" in named.err


@pytest.mark.slow
def test_potential_wind_and_the_height_correction(run, small, tmp_path):
    wind.save(small.assign_attrs(wind="measured"), tmp_path / "r.nc")
    wind.save(wind.exposure_factors(wind.read(tmp_path / "r.nc"), 20), tmp_path / "f.nc")

    def levels(*options):
        words = ["levels", tmp_path / "r.nc", "--model", "gumbel", "--draws", 0, "--csv", *options]
        return pd.read_csv(io.StringIO(run(*words).out))

    measured, lowered = levels(), levels("--height", 20)
    assert "wind" not in measured and set(lowered.wind) == {"height-corrected"}
    ratio = np.log(10 / 0.03) / np.log(20 / 0.03)
    np.testing.assert_allclose(lowered.level, ratio * measured.level, atol=0.002)
    for options in (["--height", 20, "--roughness", 0.03], ["--factors", ratio, ratio]):
        np.testing.assert_allclose(levels("--potential", *options).level, lowered.level)
    potential = levels("--potential", "--height", 20)
    assert potential.equals(levels("--potential", "--factors", tmp_path / "f.nc"))
    assert not potential.equals(levels("--potential", "--height", 20, "--peak-factor", 2.9))
    for command in ("read", "fit"):
        shown = run(command, tmp_path / "r.nc", "--potential", "--height", 20, "--csv")
        assert shown.out.endswith(",potential\n") and "corrected to potential wind" in shown.err


def test_site_at_de_bilt_gives_its_printed_level(run):
    table = pd.read_csv(
        io.StringIO(run("site", "--lat", 52.1, "--lon", 5.18, "--periods", 50, "--csv").out)
    )
    assert table.level.item() == pytest.approx(23.8, abs=0.06)


@pytest.mark.parametrize(
    "line",
    [
        "read nowhere.csv",
        "site --lat 48.9 --lon 2.3",
        "levels",
        "levels --parameters smits --model A",
        "levels --parameters smits --years 1970",
        "levels --parameters smits --periods 1",
        "levels --parameters smits --stations 999",
        "levels --parameters smits --potential",
        "levels --data simulated --stations 240 --potential",
        "levels --data simulated --stations 240 --roughness 0.1",
        "levels --data simulated --stations 240 --potential --factors 1.1 --height 10",
        "fetch nothing",
        "reproduce --only nothing",
        "reproduce --years soon",
        "reproduce --seasons 5",
    ],
)
def test_bad_input_gives_one_message_and_status_2(run, line):
    shown = run(*line.split(), status=2)
    assert not shown.out and shown.err.startswith("windcomp: ") and shown.err.count("\n") == 1


def test_a_name_is_never_a_formula_and_an_input_is_never_overwritten(run, tmp_path):
    (tmp_path / "a.csv").write_text("station,time,speed m/s\n=1+1,2020-01-01 01:00,3\n")
    assert "\n'=1+1,'=1+1," in run("read", tmp_path / "a.csv", "--csv").out
    assert "is an input" in run("read", tmp_path / "a.csv", "-o", tmp_path / "a.csv", status=2).err
    for source in [tmp_path / "a.csv"], ["--data", tmp_path / "a.csv"]:
        assert "is an input" in run("levels", *source, "--grid", tmp_path / "a.csv", status=2).err
