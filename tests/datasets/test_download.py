"""Download faults, against a server of our own on loopback."""

import gzip
import io
import json
import select
import threading
import zipfile
from contextlib import suppress
from dataclasses import replace
from functools import partial
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from analysis import DataWarning, InputError, load
from analysis.cli import main
from analysis.datasets import download
from analysis.datasets.catalogue import SERVICES, entries, find_entry
from analysis.datasets.loading import load_at_hand
from analysis.reading.read import sha256

QUICK = download.Patience(timeout=0.5, backoff=0, pause=0, tries=2)
MANY = [str(station) for station in range(1, 101)]
STALLS = ["silent", "stalled", "trickling"]


def archive(station):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as packed:
        hours = "".join(f"{station},20110101,{hour},90,{10 * hour}\n" for hour in range(1, 25))
        packed.writestr("wind.txt", "# STN,YYYYMMDD,HH,DD,FH\n" + hours)
    return stream.getvalue()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        station = self.path.strip("/")
        self.server.asked.append(station)
        fault = self.server.always.get(station) or (self.server.faults.get(station) or [0]).pop(0)
        if fault == "silent":
            self.rfile.read()  # until the client hangs up
        if fault in ("silent", "dropped"):
            return
        body = b"<html>Sorry</html>\n" if fault == "html" else archive(station)
        body = self.server.files.get(station, body)
        self.send_response_only(fault if fault and isinstance(fault, int) else 200)
        for header in self.server.headers.items():
            self.send_header(*header)
        if fault != "cut silently":
            self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        if fault == "trickling":
            self.trickle(body)
            return
        self.wfile.write(body[:90] if fault in ("cut", "cut silently", "stalled") else body)
        if fault == "stalled":
            self.rfile.read()

    def trickle(self, body):
        """The whole file, each byte well within the client's timeout, unless it hangs up."""
        with suppress(ConnectionError):
            for byte in body:
                self.wfile.write(bytes([byte]))
                select.select([self.connection], [], [], QUICK.timeout / 10)

    def do_CONNECT(self):
        self.send_error(403)

    def log_message(self, *args):
        pass


@pytest.fixture
def server(tmp_path, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.faults, server.always, server.files = [], {}, {}, {}
        server.folder, server.headers = tmp_path / "raw", {}
        (tmp_path / "own.toml").write_text(
            '[own]\nservice = "knmi"\nyears = "2011"\nstations = ["1", "2"]\n'
            f'url = "http://127.0.0.1:{server.server_port}/{{station}}"\n'
        )
        monkeypatch.setenv("WINDCOMP_DATASETS", str(tmp_path / "own.toml"))
        monkeypatch.setenv("WINDCOMP_DATA", str(server.folder))
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()


def fetch(stations=("1", "2"), **options):
    return download.fetch(find_entry("own"), stations, patience=QUICK, **options)


def remembered_as_absent(server):
    path = server.folder / "hashes.json"
    register = json.loads(path.read_text()) if path.exists() else {}
    return [place for place, state in register.items() if state == "absent"]


def test_files_are_fetched_once_and_their_hashes_recorded(server):
    assert load("own").speed.mean() == 12.5
    (path,) = fetch()["1"]
    assert server.asked == ["1", "2"]
    assert json.loads((server.folder / "hashes.json").read_text())[f"knmi/{path.name}"] == sha256(
        path
    )
    path.write_bytes(archive("3"))
    with pytest.warns(DataWarning, match="has changed"):
        fetch()


@pytest.mark.slow
@pytest.mark.parametrize("fault", ["html", "cut", "cut silently", "dropped", 503, *STALLS])
def test_a_fault_is_retried_never_cached_and_resumed(server, fault):
    server.faults["1"] = [fault] * 3
    with pytest.raises(InputError, match="1 file could not be downloaded"):
        fetch()
    assert [path.name for path in (server.folder / "knmi").iterdir()] == ["uurgeg_2_2011-2020.zip"]
    assert remembered_as_absent(server) == []
    assert list(fetch()) == ["1", "2"]
    assert server.asked == ["1", "1", "2", "1", "1"]


def test_compression_for_the_way_is_undone(server):
    content = archive("1")
    server.headers, server.files["1"] = {"Content-Encoding": "gzip"}, gzip.compress(content)
    assert fetch(["1"])["1"][0].read_bytes() == content


@pytest.mark.slow
def test_nothing_is_computed_without_a_stalled_file(server, monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(download, "Patience", partial(replace, QUICK, tries=1))
    server.always["1"] = "stalled"
    for command in (["fetch", "own"], ["reproduce", "--data", "own", "--out", f"{tmp_path}/out"]):
        assert main(command) == 2
        assert "uurgeg_1_2011-2020.zip  from  http" in capsys.readouterr().err
    with pytest.raises(InputError, match="the transfer stalled"):
        load("own")
    assert load_at_hand("own") is None and not (tmp_path / "out").exists()
    assert load("own", stations="2").station.item() == "2"
    assert server.asked.count("2") == 1


@pytest.mark.slow
@pytest.mark.parametrize("fault", STALLS)
def test_a_file_that_stalls_is_no_longer_taken_for_absent(server, fault):
    server.always["1"] = 404
    fetch()
    server.always["1"] = fault
    with pytest.raises(InputError):
        fetch(recheck=True)
    server.always.clear()
    assert list(fetch()) == ["1", "2"]


@pytest.mark.parametrize("failing", [MANY[:5], MANY[1:25]], ids=["at first", "later"])
def test_a_run_of_faults_does_not_cost_the_files_after_it(server, failing):
    server.always = dict.fromkeys(failing, "dropped")
    with pytest.raises(InputError, match=f"{len(failing)} files could not"):
        fetch(MANY[:30])
    assert len(list((server.folder / "knmi").iterdir())) == 30 - len(failing)


@pytest.mark.parametrize("at_hand", [[], ["1"]])
def test_a_service_that_is_down_is_given_up(server, at_hand):
    fetch(at_hand)
    server.always = dict.fromkeys(MANY, 503)
    with pytest.raises(InputError, match="HTTP status 503"):
        fetch(MANY)
    assert len(server.asked) < 15 and remembered_as_absent(server) == []


@pytest.mark.parametrize("status", [403, 429, 503])
@pytest.mark.parametrize(
    ("asked", "seconds"),
    [
        ("7", 7),
        ("86400", 120),
        ("Sun, 06 Nov 1994 08:50:07 GMT", 30),
        ("Sunday, 06-Nov-94 08:50:07 GMT", 30),
        ("Sun Nov  6 08:50:07 1994", 30),
        ("Sun, 06 Nov 1994 08:00:00 GMT", 0),
        ("soon", 0),
    ],
)
def test_retry_after_is_obeyed_before_any_file(server, monkeypatch, status, asked, seconds):
    waits = []
    monkeypatch.setattr("time.sleep", waits.append)
    server.headers = {"Date": "Sun, 06 Nov 1994 08:49:37 GMT", "Retry-After": asked}
    server.always["1"] = status
    with pytest.raises(InputError, match=rf"1 file could not .*\(HTTP status {status}\)"):
        fetch()
    assert waits == [seconds, seconds] and remembered_as_absent(server) == []


@pytest.mark.parametrize("status", [403, 404])
@pytest.mark.parametrize(("lacking", "other"), ["12", "21"])
def test_a_file_that_the_service_lacks_is_reported_and_the_rest_goes_on(
    server, status, lacking, other
):
    server.always[lacking] = status
    for recheck in (False, True):  # the second time, the missing file is all that is asked for
        with pytest.warns(DataWarning, match=f"Station {lacking}: .* lacks .*uurgeg_{lacking}_"):
            assert list(fetch(recheck=recheck)) == [other]
    server.always.clear()
    assert load("own").station.item() == other
    assert list(fetch(recheck=True)) == ["1", "2"]


@pytest.mark.slow
def test_a_long_run_of_missing_files_is_not_taken_for_a_refusal(server):
    server.always = dict.fromkeys(MANY[:90], 403)
    assert list(fetch(MANY)) == MANY[90:]
    assert len(remembered_as_absent(server)) == 90


@pytest.mark.parametrize("at_hand", [[], ["1"]])
def test_a_refusal_of_everything_is_one_message_and_is_not_remembered(server, at_hand):
    fetch(at_hand)
    server.always = dict.fromkeys(MANY, 403)
    with pytest.raises(InputError, match="403.*service or a proxy may be refusing"):
        fetch(MANY)
    assert len(set(server.asked)) < len(MANY) / 2
    assert remembered_as_absent(server) == []
    server.always.clear()
    assert list(fetch(MANY[:3])) == MANY[:3]


def test_a_refusal_that_starts_halfway_and_passes_costs_no_file(server):
    server.faults = {"1": [0, 403], "2": [403]}
    assert list(fetch(MANY[:3])) == MANY[:3]
    assert server.asked == ["1", "2", "1", "3", "2"]


def test_a_proxy_that_refuses_the_tunnel_is_named(server, monkeypatch):
    for name in ("NO_PROXY", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("https_proxy", f"http://127.0.0.1:{server.server_port}")
    entry = replace(find_entry("own"), url=f"https://127.0.0.1:{server.server_port}/{{station}}")
    with pytest.raises(InputError, match="the proxy refuses"):
        download.fetch(entry, ["1"], patience=QUICK)
    assert remembered_as_absent(server) == []


def test_offline_says_which_files_to_place_where(server):
    server.shutdown()
    server.server_close()
    with pytest.raises(
        InputError, match=r"(?s)no connection.*raw/knmi/uurgeg_1_2011-2020.zip +from +http"
    ):
        fetch()


def test_a_dataset_of_local_files(server, tmp_path):
    (tmp_path / "a.csv").write_text("time,speed\n2020-01-01 01:00,36\n")
    (tmp_path / "own.toml").write_text('[own]\nfiles = ["*.csv"]\nhints = { units = "km/h" }\n')
    assert load("own").speed.item() == pytest.approx(10)
    (tmp_path / "own.toml").write_text("[own]\nfiels = []\n")
    with pytest.raises(InputError, match="own.toml.*fiels"):
        load("own")


def test_the_packaged_datasets_name_their_files():
    known = entries()
    assert list(known["knmi-1962-1976"].downloads("240")) == [
        f"knmi/uurgeg_240_{d}.zip" for d in ("1961-1970", "1971-1980")
    ]
    assert list(known["knmi-daily-1962-1976"].downloads("260")) == ["knmi-daily/etmgeg_260.zip"]
    assert len(known["eccc-1953-1975"].downloads("277")) == 16 * 12


def serve(server, service, name, keys=""):
    (server.folder.parent / "own.toml").write_text(
        f'[own]\nservice = "{service}"\nstations = ["44"]\n{keys}\n'
        f'url = "http://127.0.0.1:{server.server_port}/{name}"\n'
    )


def test_dwd_files_are_found_in_the_listing_and_may_hold_metadata(server):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as packed:
        packed.writestr("Metadaten.txt", "Stations_id;Stationsname\n44;Testheim\n")
        packed.writestr("produkt.txt", "STATIONS_ID;MESS_DATUM; FX; FM\n44;19990101;21.5;8.0\n")
    names = ["KL_00044_1999_2025_hist.zip", "KL_00440_1950_2025_hist.zip"]
    server.files["kl"] = "".join(f'<a href="{name}">' for name in names).encode()
    server.files[f"kl/{names[0]}"] = stream.getvalue()
    serve(server, "dwd-daily", "kl/KL_{station:0>5}_*_hist.zip")
    assert list(fetch(["44"])) == ["44"] and load_at_hand("own").gust.item() == 21.5
    with pytest.raises(InputError, match="no file of station 45"):
        fetch(["45"])
    server.always[f"kl/{names[1]}"] = 403
    server.always["kl/KL_00044_*_hist.zip"] = 404
    with pytest.warns(DataWarning, match="Station 440: the service lacks"):
        assert list(fetch(["44", "440"])) == ["44"]
    server.files["kl"] = b"<html>Sorry</html>"
    with pytest.raises(InputError, match="listing does not name"):
        fetch(["46"])


def test_a_dataset_is_at_hand_only_when_whole_and_a_copy_serves(server):
    rows = "YYYY MM DD hh WD WSPD GST\n{} 01 01 00 90 5.0 7.0\n"
    serve(server, "ndbc", "{station}h{year}", 'years = "2001-2003"\nspans = { 44 = "2001, 2003" }')
    (server.folder / "ndbc").mkdir(parents=True)
    (server.folder / "ndbc/44h2001.txt").write_text(rows.format(2001))
    assert load_at_hand("own") is None and server.asked == []
    server.files["44h2003"] = gzip.compress(rows.format(2003).encode())
    fetch(["44"])
    assert load_at_hand("own").speed.count() == 2 and server.asked == ["44h2003"]


@pytest.mark.parametrize(
    ("station", "served", "kept"),
    [
        ("725300-94846", "725300-94846", "725300-94846"),
        ("72530094846", "725300-94846", "725300-94846"),
        ("426470", "426470-99999", "426470"),
        ("426470-99999", "426470-99999", "426470"),
    ],
)
def test_an_isd_id_is_usaf_and_wban(server, station, served, kept):
    path = SERVICES["isd-lite"][0].split("/", 3)[3]
    serve(server, "isd-lite", path, 'years = "2016"')
    address = f"pub/data/noaa/isd-lite/2016/{served}-2016.gz"
    server.files[address] = gzip.compress(b"2016 01 01 00 -50 -94 10245 240 62 4 0 -9999\n")
    (server.folder / "noaa").mkdir(parents=True)
    (server.folder / "noaa/725300-2016.gz").write_text("another station: it has no WBAN")
    record = load("own", stations=station)
    assert (record.station.item(), record.speed.item()) == (station, 6.2)
    (server.folder / f"noaa/{kept}-2016.gz").rename(server.folder / f"noaa/{served}-2016.gz")
    assert load("own", stations=station).speed.item() == 6.2
    assert server.asked == [address]
