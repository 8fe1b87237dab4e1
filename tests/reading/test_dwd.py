"""DWD's hours and ten minutes, with the metadata that come with them."""

import zipfile

import numpy as np
import pytest

from analysis import read

HOURS = (
    "STATIONS_ID;MESS_DATUM;QN_3;F;D;eor\n7;2003083112;5;4.0;990;eor\n7;2003090112;5;6.0;90;eor\n"
)
FILES = {
    "Metadaten_Geographie_00007.txt": (
        "Stations_id;Stationshoehe;Geogr.Breite;Geogr.Laenge;von_datum;bis_datum;Stationsname\n"
        "7;4.0;54.1;8.1;19500101;19991231;Düne\n7;4.0;54.2;8.2;20000101;        ;Düne\n"
    ),
    "Metadaten_Parameter_ff_stunde_00007.txt": (
        "Stations_ID;Von_Datum;Bis_Datum;Parameter;Einheit;Datenquelle;Zusatz-Info;eor;\n"
        "7;19500101;20030831;F;m/sec;Registrierungen (00:00-23:59 MEZ);;eor;\n"
        "7;20030901;20201231;F;m/sec;Automat, zuvor MEZ;Mittel in UTC;eor;\n"
        "7;19500101;20201231;R1;mm;Registrierungen;MEZ;eor;\nLegende: FT = Folgetag\n"
    ),
    "Metadaten_Geraete_Windgeschwindigkeit_00007.txt": (
        "Stations_ID;Geberhoehe Wind [m];Von_Datum;Bis_Datum;eor;\n7;10;19500101;20201231;eor;\n"
    ),
    "Metadaten_Parameter_ff_stunde_00007.html": "<html><td>Windgeschwindigkeit</td></html>",
    "produkt_ff_stunde_00007.txt": HOURS,
}


def hours(record):
    return record.speed.dropna("time").time.dt.hour.values.tolist()


@pytest.fixture(params=["zip", "folder"])
def packed(request, tmp_path):
    with zipfile.ZipFile(tmp_path / "stundenwerte.zip", "w") as archive:
        for name, text in FILES.items():
            archive.writestr(name, text.encode("cp1252"))
        archive.extractall(tmp_path / "folder")
    return tmp_path / {"zip": "stundenwerte.zip", "folder": "folder"}[request.param]


def test_the_metadata_give_name_position_and_the_years_in_mez(packed):
    record = read(packed).sel(station=["7"])
    assert (record["name"].item(), record.latitude.item()) == ("Düne", 54.2)
    assert hours(record) == [10, 11]
    assert "1 times in MEZ" in record.notes and "Skipped" not in record.notes


def test_a_hint_overrules_the_metadata(packed):
    assert hours(read(packed, timezone="UTC+1")) == [10, 10]


def test_old_hours_without_metadata_are_doubted(read_text):
    record = read_text(HOURS)
    assert hours(record) == [11, 11] and "often in MEZ" in record.notes
    assert "MEZ" not in read_text(HOURS.replace(";2003", ";2020")).notes


@pytest.mark.parametrize(("year", "hour"), [(1999, 11), (2000, 12)])
def test_ten_minute_means_and_gusts_make_one_hour(tmp_path, year, hour):
    ends = [f"7;{year}0601{clock}" for clock in (1210, 1220, 1230, 1240, 1250, 1300)]
    products = {"FF_10;DD_10": "{};270", "FX_10;FMX_10;DX_10": "1{};-999;180"}
    for i, (columns, cells) in enumerate(products.items()):
        rows = (f"{end};{cells.format(speed)};eor\n" for speed, end in enumerate(ends, 1))
        (tmp_path / f"{i}.txt").write_text(f"STATIONS_ID;MESS_DATUM;{columns};eor\n{''.join(rows)}")
    record = read(tmp_path)
    assert hours(record) == [hour]
    np.testing.assert_allclose(
        [record[v].item() for v in ("speed", "gust", "direction")], [3.5, 16, 270]
    )
