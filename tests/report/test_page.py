"""What a `Page` shows and files, and the words and tables that results are given."""

import html
import json
import re
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import analysis as wind
from analysis import plots
from analysis.evidence import ledger
from analysis.naming.words import with_headings
from analysis.support.messages import Note, Severity, note

ODD_NAMES = ["<b>$a_b$", "de kooy", "de kooy", "max_speed"]


@pytest.fixture
def shown(monkeypatch):
    """All that a notebook would display."""
    displayed = []
    monkeypatch.setattr("analysis.report.page.display", displayed.append)
    return displayed


@pytest.fixture
def page(shown, tmp_path):
    with wind.Page("mine", tmp_path) as page:
        yield page


def result(stations=("a", "b"), names=None, start=0, **coords):
    """The numbers from `start`, on `station` and these coordinates. Station "a" is named "A"."""
    coords = {"station": list(stations), **coords}
    shape = [len(labels) for labels in coords.values()]
    values = xr.DataArray(start + np.arange(np.prod(shape), dtype=float).reshape(shape), coords)
    return values.assign_coords(name=("station", names or [s.upper() for s in stations]))


def rows(shown):
    """The cells of the last table as a browser shows them; a wide heading is repeated."""
    return [
        [
            html.unescape(text)
            for span, text in re.findall(r'<t[dh](?: colspan="(\d+)")?[^>]*>([^<]*)</t[dh]>', row)
            for _ in range(int(span or 1))
        ]
        for row in re.findall(r"<tr.*?</tr>", shown[-1].data, re.DOTALL)
    ]


def filed(page):
    return json.loads((page.out / "pages/mine.json").read_text())


def files(page):
    return {path: path.read_bytes() for path in page.out.rglob("*.*")}


def csv(page, stem):
    return (page.out / f"tables/mine/{stem}.csv").read_text().splitlines()


# Words and examples


def test_pick_finds_the_nearest_example_in_other_strata():
    cells = result(
        **wind.Strata(seasons=4, season_shift=-1, sectors=8).coords(["season", "sector"])
    )
    wanted = wind.pick(cells, station="240", season="Jan-Feb", sector=10)
    assert wanted == {"station": "a", "season": "Dec-Feb", "sector": 360}
    assert wind.label(cells.sel(wanted)) == "A, Dec-Feb, 360°"
    several = wind.pick(cells, ["x", "b", "y"], ["Dec", "Feb", "Nov"], [240, 230])
    assert several == {"station": ["b", "a"], "season": ["Dec-Feb", "Sep-Nov"], "sector": [225]}
    with pytest.raises(wind.InputError, match="'winter' is no month"):
        wind.pick(cells, season="winter")


def test_pick_knows_a_station_by_its_name_too():
    assert wind.pick(result(["240", "260"], ["Schiphol", "De Bilt"]), "De Bilt") == {
        "station": "260"
    }


def test_a_label_names_only_what_is_single():
    cells = result(names=["de kooy", "<b>$a_b$"], sector=[22.5, 45])
    assert wind.label(cells) == "All hours"
    assert wind.label(cells.sel(station=["a"])) == "de kooy"
    assert wind.label(cells.sel(station="b", sector=22.5)) == "<b>$a_b$, 22.5°"


@pytest.mark.parametrize("dims", [("station", "season", "sector"), ("season", "station", "sector")])
def test_a_table_has_each_number_under_its_own_labels(dims):
    values = result(season=["Jan-Jun", "Jul-Dec"], sector=[120.0, 240.0, 360.0])
    expected = {(s.upper(), t, f"{d:g}"): v for (s, t, d), v in values.to_series().items()}
    assert wind.to_table(values.transpose(*dims)).stack().to_dict() == expected
    assert wind.to_table(values.transpose(*dims).to_dataset(name="v")).v.to_dict() == expected


# Tables


def test_the_screen_has_words_and_the_csv_code_names_and_all_digits(page, shown):
    level = result(start=20.126, return_period=[50.0]).where(lambda v: v.station == "a")
    table = xr.Dataset({"level": level, "q_ratio": -level / 1e4, "two_kinds": level > 0})
    page.table(table, "Table 5.7", "Levels.", "theory", headings={"q_ratio": "Ratio of q"})
    assert rows(shown) == [
        ["Station", "Return period (years)", "Return level (m/s)", "Ratio of q", "Two kinds"],
        ["A", "50", "20.13", "0.00", "yes"],
        ["B", "50", "–", "–", "no"],
    ]
    assert csv(page, "table-5-7") == [
        "station,return_period,level,q_ratio,two_kinds,evidence",
        "A,50,20.126,-0.0020126,True,theory",
        "B,50,,,False,theory",
    ]


def test_a_result_brings_its_own_headings_until_it_is_renamed(page, shown):
    plain = result().to_dataset(name="q")
    worded = with_headings(plain, {"q": "Persistence (h)"})
    for table, words in [(worded, "Persistence (h)"), (plain, "q"), (worded.rename(q="z"), "z")]:
        page.table(table)
        assert rows(shown)[0] == ["Station", words]


def test_users_names_stay_text_in_a_table(page, shown):
    values = result("abcd", ODD_NAMES, sector=[360.0])
    page.table(values, "Names", decimals=0)
    assert rows(shown)[-4:] == [[name, str(row)] for row, name in enumerate(ODD_NAMES)]
    assert [line.split(",")[0] for line in csv(page, "names")[1:]] == ODD_NAMES
    page.table(wind.to_table(values).T)
    assert rows(shown)[-2][1:] == ODD_NAMES


def test_a_name_is_no_formula_in_a_spreadsheet(page):
    page.table(result(names=["=1+1", "B"], start=-1).rename("level"), "Names")
    assert csv(page, "names")[1] == "'=1+1,-1,printed"


def test_a_tables_own_column_of_evidence_is_kept(page):
    page.table(pd.DataFrame({"part": ["unit"], "evidence": ["hint"]}), "Plan", evidence="observed")
    assert csv(page, "plan") == ["part,evidence", "unit,hint"]


def test_a_long_table_is_filed_whole_and_names_the_station_after_its_cut(page, shown):
    page.table(result(year=range(1950, 2000)).to_dataset(name="maximum"), "Maxima")
    assert len(csv(page, "maxima")) == 101
    body = rows(shown)
    cut = next(place for place, row in enumerate(body) if row[-1] == "...")
    assert (body[1][0], body[cut + 1][0], body[-1][1:]) == ("A", "B", ["1999", "99.00"])


def test_a_dictionarys_tables_are_joined_by_station(page, shown):
    one, other = result().rename("level"), result("cb", start=10).rename("level")
    page.table({"One": one, "Other": other}, "Both", decimals=0)
    assert rows(shown)[-3:] == [["A", "0", "–"], ["B", "1", "11"], ["C", "–", "10"]]
    assert csv(page, "both")[0] == "station,One level,Other level,evidence"


def test_the_name_of_an_inner_level_stands_over_its_columns(page, shown):
    page.table({"One": result(return_period=[10.0, 50.0])})
    assert rows(shown)[:3] == [
        ["", "One", "One"],
        ["", "Return period (years)", "Return period (years)"],
        ["Station", "10", "50"],
    ]


@pytest.mark.parametrize(
    ("index", "texts"), [([np.pi, 2], ["3.14", "2.00"]), ([0.999, 2], ["0.999", "2"])]
)
def test_computed_row_labels_are_rounded_and_chosen_ones_are_not(page, shown, index, texts):
    page.table(pd.DataFrame({"hours": [1, 2]}, index))
    assert [row[0] for row in rows(shown)[1:]] == texts


def test_reasons_are_said_once_beneath_the_table_and_filed_in_full(page, shown):
    table = xr.Dataset({"q": result("abc"), "reason": ("station", ["q < 1", "", "q < 1"])})
    page.table(table, "Fits")
    assert [row[2] for row in rows(shown)] == ["Note", "1", "", "1"]
    assert shown[-1].data.endswith("</table><p><small>Note 1: q &lt; 1</small></p>")
    assert csv(page, "fits")[1] == "A,0,q < 1,printed"
    page.table(table.sel(station=["b"]))
    assert rows(shown) == [["Station", "q"], ["B", "1.00"]]


def test_a_table_with_no_title_is_shown_and_not_filed(page, shown):
    page.table(result(), caption="A <step>.")
    assert "A &lt;step&gt;." in shown[-1].data and not files(page)


# Printed numbers beside ours


def printed(index=("240", "310"), columns=("100", "10")):
    values = 100.0 + np.arange(len(index) * len(columns)).reshape(len(index), -1)
    return pd.DataFrame(values, pd.Index(index, name="station"), list(columns))


@pytest.fixture
def ours():
    names = ["Vlissingen", "mast", "Schiphol"]
    return result(["310", "x", "240"], names, return_period=[10.0, 50.0, 100.0])


BESIDE = [
    ["103", "0", "1", "102", "2"],
    ["–", "3", "4", "–", "5"],
    ["101", "6", "7", "100", "8"],
]


def test_printed_numbers_stand_beside_ours_of_that_station_and_period(page, shown, ours):
    page.table(ours.transpose(), "Levels", decimals=0, printed=printed())
    *_, periods, whose = rows(shown)[:-3]
    assert periods[1:] == ["10", "10", "50", "100", "100"]
    assert whose == ["Station", "Printed", "Ours", "Ours", "Printed", "Ours"]
    assert [row[0] for row in rows(shown)[-3:]] == ["Vlissingen", "mast", "Schiphol"]
    assert [row[1:] for row in rows(shown)[-3:]] == BESIDE
    assert csv(page, "levels")[:2] == ["station,10,50,100,evidence", "Vlissingen,0,1,2,printed"]


def test_a_pandas_table_by_id_and_numeric_period_finds_its_printed_numbers(page, shown, ours):
    page.table(ours.to_pandas(), decimals=0, printed=printed())
    assert [row[1:] for row in rows(shown)[-3:]] == BESIDE


def test_printed_numbers_are_matched_in_any_order_of_dimensions(page, shown):
    values = result(season=["Jan-Jun", "Jul-Dec"], sector=[180.0, 360.0]).rename("scale")
    theirs = (values + 100).isel(station=[1, 0]).transpose("sector", "season", "station")
    page.table(values, decimals=0, printed=theirs)
    assert [row[2:] for row in rows(shown)[-4:]] == [
        [str(100 + n), str(n), str(101 + n), str(n + 1)] for n in (0, 2, 4, 6)
    ]


def test_stations_of_one_name_keep_their_own_printed_numbers(page, shown):
    values = result(names=["mast", "mast"], return_period=[10.0])
    page.table(values, decimals=0, printed=values + 100)
    assert [row[1:] for row in rows(shown)[-2:]] == [["100", "0"], ["101", "1"]]


def test_a_printed_table_with_several_rows_for_a_station_is_refused(page, ours):
    with pytest.raises(ValueError, match="240|Schiphol"):
        page.table(ours, printed=printed(["240", "240"]))


def test_another_station_with_a_dutch_number_gets_no_printed_numbers(page, shown):
    values = result(["240", "310"], ["Tofino", "Vlissingen"], return_period=[10.0])
    page.table(values, decimals=0, printed=printed())
    assert rows(shown)[-2:] == [["Tofino", "–", "0"], ["Vlissingen", "103", "1"]]


def test_other_stations_get_no_printed_columns(page, shown):
    page.table(result(return_period=[10.0]), printed=printed())
    assert "Printed" not in shown[-1].data.split("</table>")[0]


# Figures, words and evidence


def test_a_figure_is_filed_with_its_evidence_on_its_face(page, shown, small, monkeypatch):
    monkeypatch.setenv("WINDCOMP_SVG", "1")
    page.use(small)
    figure = plots.draw_lines(result("a", ["<b>$a_b$"], sector=[180.0, 360.0]), x="sector")
    page.figure(figure, "Fig. 3", "Of <b>.", main=True)
    assert (page.out / "figures/mine/fig-3.png").read_bytes() == shown[-2].data
    svg = (page.out / "figures/mine/fig-3.svg").read_text()
    assert ">SIMULATED DATA, not a reproduction" in svg and ">&lt;b&gt;$a_b$<" in svg
    item = filed(page)["items"]["figures/mine/fig-3.png"]
    assert (item["caption"], item["evidence"], item["main"]) == ("Of <b>.", "simulated", True)
    assert not plt.fignum_exists(figure.number)


def test_titles_that_make_one_file_name_get_a_file_each_however_often_they_are_run(page):
    for start, title in enumerate(["q < 1", "q > 1", "q < 1", "q > 1"]):
        page.table(result("a", start=start), title)
    items = filed(page)["items"]
    last = [(page.out / file).read_text().split(",")[-2] for file in items]
    assert ([item["title"] for item in items.values()], last) == (["q < 1", "q > 1"], ["2", "3"])


def test_all_words_are_shown_as_text_and_filed_as_given(page, shown, small):
    text = "<b>$a_b$ & co"
    record = small.isel(station=[0]).assign_coords(name=("station", [text]))
    page.use(record.assign_attrs(evidence="observed", source=text))
    page.say(text)
    page.finding(text)
    page.answer(text, text)
    page.table(pd.DataFrame({"name": [text]}), text, text)
    assert len(shown) == 6
    assert all(html.escape(text) in one.data and text not in one.data for one in shown)
    entry = {"text": text, "evidence": "observed", "label": "Real wind (potential)"}
    assert (filed(page)["findings"], filed(page)["answers"]) == ([entry], {text: entry})


def test_a_record_is_introduced_by_the_years_that_have_wind(page, shown, small):
    page.use(wind.exclude(wind.select(small, "240"), ["1962", "1965", "1969"]))
    assert "Schiphol; 1963-1968." in shown[-1].data


def test_a_note_is_shown_once(page, shown):
    warnings.simplefilter("always")
    for _ in range(2):
        note(Note("dropped", "3 <hours> are dropped."))
    assert [one.data for one in shown] == [
        "<p><small>Note: 3 &lt;hours&gt; are dropped.</small></p>"
    ]
    assert filed(page)["notes"] == ["3 <hours> are dropped."]


def test_notes_are_filed_gravest_first_and_merged_with_all_their_parts(page, shown):
    warnings.simplefilter("always")
    gaps = [Note("gaps", f"{n} gaps.", Severity.DETAIL).at(n) for n in range(5)]
    note(*gaps[:4])
    note(gaps[2])  # known already, as a part of the merged note
    note(gaps[4])
    for station in "ab":
        note(Note("stuck", "It is stuck.", Severity.WARNING).at(station))
    first, second = filed(page)["notes"]
    assert first == "Station a, b: WARNING: It is stuck." and len(shown) == 4
    assert second.startswith("Station 0: 0 gaps.")
    assert filed(page)["note_parts"] == {first: [], second: list(map(str, gaps))}


def test_a_check_that_is_run_again_enters_its_numbers_once(page):
    for _ in range(2):
        page.check([ledger.needs_data("smits", "Table A.4", printed(), "no wind")])
    assert [row["printed"] for row in filed(page)["ledger"].values()] == [100, 101, 102, 103]


# Parts that are left out


def leave_out(page):
    with page.part("the gusts"):
        raise wind.InputError("The record has none.")


def test_a_part_is_left_out_for_bad_input_only(page):
    leave_out(page)
    said = [finding["text"] for finding in filed(page)["findings"]]
    assert said == ["Left out: the gusts. The record has none."]
    with pytest.raises(ZeroDivisionError), page.part("a fault"):
        page.say(f"{1 / 0}")


def test_nothing_comes_of_resuming_a_part_that_was_left_out(page, shown, small):
    warnings.simplefilter("always")
    leave_out(page)
    before = len(shown), files(page)
    with page.resume("the gusts"):
        page.use(small)
        page.finding("Stale.")
        page.answer("Stale.")
        page.table(result(), "Stale")
        page.figure(plots.curve(pd.Series([1, 2])), "Stale", "Stale.")
        page.check([ledger.needs_data("smits", "Stale", printed(), "no wind")])
        note(Note("stale", "Stale."))
        plots.curve(pd.Series([1, 2]))
        raise NameError("name 'gusts' is not defined")
    assert (len(shown), files(page)) == before and not plt.get_fignums()
    note(Note("fresh", "Fresh."))
    page.finding("Fresh.")
    assert "Fresh." in shown[-1].data and "Stale" not in json.dumps(filed(page))
    assert filed(page)["findings"][-1]["evidence"] == "printed"


@pytest.mark.parametrize("error", [KeyboardInterrupt, OSError, MemoryError, AssertionError])
def test_an_error_of_another_cause_is_raised_and_does_not_silence_the_page(page, shown, error):
    leave_out(page)
    with pytest.raises(error), page.resume("the gusts"):
        raise error
    page.say("Fresh.")
    assert "Fresh." in shown[-1].data


def test_a_part_that_succeeds_when_run_again_is_resumed_and_no_longer_called_left_out(page):
    leave_out(page)
    with page.part("the gusts"):
        page.finding("First.")
    with page.resume("the gusts"):
        page.finding("Second.")
    assert [finding["text"] for finding in filed(page)["findings"]] == ["First.", "Second."]
    with pytest.raises(ZeroDivisionError), page.resume("the gusts"):
        page.say(f"{1 / 0}")


def test_a_part_can_be_left_out_halfway(page, shown):
    with page.part("the gusts"):
        page.say("First.")
    with page.resume("the gusts"):
        raise wind.InputError("Too few.")
    with page.resume("the gusts"):
        page.say("Third.")
    assert "Left out: the gusts. Too few." in shown[-1].data
