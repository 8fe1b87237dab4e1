"""Whole runs: the runner, the notebooks' parameters, the ledger and the report in a browser."""

import json
import os
import re
import shutil
from urllib.parse import unquote, urlparse

import nbformat
import pandas as pd
import papermill
import pytest
from playwright.sync_api import sync_playwright

import analysis as wind
from analysis.cli import main
from analysis.datasets.catalogue import data_folder
from analysis.evidence import ledger
from analysis.report.gallery import write_gallery
from analysis.support.resources import DATA, NOTEBOOKS, ROOT

pytestmark = pytest.mark.slow
AT_HAND = any(data_folder().glob("*/etmgeg_*"))
OPTIONS = (
    "--stations 240 275 310 380 --years 1963-1973 --sectors 9 --seasons 4 --periods 25 300 --seed 7"
)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """All notebooks, with no parameter at its default, in a folder with an awkward name."""
    out = tmp_path_factory.mktemp("run") / 'a {b} "c" #'
    places = ["--out", str(out), "--gallery", str(out / "gallery")]
    assert main(["reproduce", *OPTIONS.split(), "--svg", *places]) == 0
    return out


def table(out, name):
    return pd.read_csv(out / "tables" / f"{name}.csv")


def test_every_parameter_takes_effect(out):
    summary = table(out, "01-rijkoort-compound/the-record")
    expected = wind.describe(wind.load(stations="240,275,310,380", years="1963-1973", seed=7))
    assert summary.station.astype(str).tolist() == expected.index.tolist()
    assert summary["mean"].tolist() == pytest.approx(expected["mean"].tolist(), rel=1e-5)
    assert table(out, "05-smits-evaluation/table-5-6").shape == (9, 1 + 4 + 1)
    for name in (
        "03-rijkoort-extremes/return-levels",
        "05-smits-evaluation/table-5-2",
        "06-smits-adjustments/levels-of-adjusted",
        "07-smits-alternatives/table-7-1",
        "12-tutorial/the-new-model",
    ):
        assert list(table(out, name)) == ["station", "25", "300", "evidence"]


def test_no_notebook_leaves_a_part_out(out):
    partial = [page.stem for page in out.glob("pages/*.json") if "Left out" in page.read_text()]
    assert partial == ([] if AT_HAND else ["14-own-years"])


def test_parameters_work_from_papermill_and_a_second_run_is_identical(out, tmp_path, monkeypatch):
    monkeypatch.setenv("WINDCOMP_SVG", "1")
    parameters = {
        "stations": [240, 275, 310, 380],
        "years": "1963-1973",
        "periods": [25, 300],
        "seed": 7,
        "out": str(tmp_path),
    }
    papermill.execute_notebook(
        NOTEBOOKS / "10-bulgaria.ipynb", tmp_path / "run.ipynb", parameters, progress_bar=False
    )
    made = [
        path for kind in ("tables", "figures", "pages") for path in (tmp_path / kind).rglob("*.*")
    ]
    assert len(made) > 10
    for path in made:
        assert path.read_bytes() == (out / path.relative_to(tmp_path)).read_bytes(), path.name


def test_the_ledger_holds_every_printed_number_and_simulation_earns_no_verdict(out):
    rows = pd.read_csv(out / "ledger.csv")
    assert list(rows) == ledger.COLUMNS
    assert set(rows[rows.evidence == "simulated"].grade) == {"untested"}
    assert set(rows[rows.grade == "untested"].verdict) == {"needs-data"}
    assert not rows.duplicated(["paper", "item", "quantity"]).any()
    concluded = pd.read_csv(out / "conclusions.csv")
    assert set(concluded.paper) == set(ledger.PAPERS)
    assert set(concluded[concluded.evidence == "simulated"].outcome) == {"untested"}
    assert rows.note[rows.verdict != "agrees"].notna().all()
    conventions = {
        "3.1",
        "speed of Table 5.7 (m/s)",
        "storm threshold (m/s)",
        "years of the storm example",
    }
    for path in (DATA / "published").glob("*/*.csv"):
        printed = wind.published.table(path.parent.name, path.stem).select_dtypes("number")
        own = rows[rows.paper == path.parent.name]
        if path.stem[0].isdigit() or path.stem[1] == ".":
            own = own[own["item"].str.match(rf"Table {re.escape(path.stem)}(,|$)")]
        printed = printed.drop(columns="decimals", index=conventions, errors="ignore")
        assert path.stem in conventions or set(printed.stack().dropna()) <= set(own.printed), path


def test_simulated_output_is_labelled_and_no_notebook_prints_a_warning(out):
    for page in (out / "pages").glob("*.json"):
        for path, item in json.loads(page.read_text())["items"].items():
            if item["evidence"] == "simulated":
                text = (out / path.replace(".png", ".svg")).read_text()
                assert "simulated" in text.lower(), path
    for path in (out / "notebooks").glob("*.ipynb"):
        outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", [])]
        assert [o.get("text") for o in outputs if o.output_type != "display_data"] == [], path.name


def test_the_released_tables_keep_their_columns(out):
    released = json.loads((ROOT / "tests/stored/columns-1.json").read_text(encoding="utf-8"))
    for name, columns in released.items():
        now = (out / "tables" / f"{name}.csv").read_text().splitlines()[0].split(",")
        assert [column for column in now if column in columns] == columns, name
        assert now[0] == columns[0], name


def test_the_page_on_completeness_lists_what_is_made(out):
    rows = re.findall(r"^\| (\d\d) \|(.+)", (ROOT / "docs/completeness.md").read_text(), re.M)
    listed = {(number, title) for number, text in rows for title in re.findall('"(.+?)"', text)}
    made = {
        (page.name[:2], item["title"])
        for page in out.glob("pages/*.json")
        for item in json.loads(page.read_text())["items"].values()
    }
    assert listed - made == (set() if AT_HAND else {("14", "Table 7.1")})
    numbered = {one for one in made if re.match(r"(Fig|Table|Section|Smits Table)", one[1])}
    assert numbered <= listed


def test_the_gallery_has_a_page_for_each_paper_and_every_figure(out):
    gallery = out / "gallery"
    pages = {page.stem: page.read_text() for page in gallery.glob("*.md")}
    assert set(pages) == {"README", *ledger.PAPERS, "dutch-wind", "design"}
    listed = [
        figure
        for name, text in pages.items()
        for figure in re.findall(r"\]\((\S+\.png)\)", text)
        if name != "README"
    ]
    made = (str(p.relative_to(out / "figures")) for p in (out / "figures").rglob("*.png"))
    assert sorted(listed) == sorted(made)
    for paper in ledger.PAPERS:
        assert "<table>" in pages[paper] and "## The paper's conclusions" in pages[paper]
        assert f"]({paper}.md)" in pages["README"]


def test_a_gallery_replaces_only_a_gallery(out, tmp_path):
    (tmp_path / "smits.md").write_text("my notes")
    with pytest.raises(wind.InputError, match="smits.md: this is no gallery of ours"):
        write_gallery(out, tmp_path, "mine")
    assert [path.name for path in tmp_path.iterdir()] == ["smits.md"]


def test_each_notebook_has_an_answer_and_one_main_figure(out):
    for page in out.glob("pages/*.json"):
        filed = json.loads(page.read_text())
        main = [item["kind"] for item in filed["items"].values() if item["main"]]
        has_data = AT_HAND or page.stem != "14-own-years"
        assert filed["answers"] and main.count("figures") == int(has_data), page.name


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


def test_every_page_fits_a_phone_needs_no_network_and_has_words_for_headings(out, browser):
    page, requests = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.on("request", lambda request: requests.append(request.url))
    for path in out.rglob("*.html"):
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= 360, path.name
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert path.parent == out or page.locator("math").count() > 0, path.name
        assert "$$" not in page.inner_text("body")
        links = page.eval_on_selector_all("a", "links => links.map(a => a.href)")
        for link in map(urlparse, links):
            assert link.scheme == "file" and os.access(unquote(link.path), os.R_OK), link
            assert not link.fragment or page.locator(f"#{link.fragment}").count() == 1
        cells = page.locator("th, .dataframe td").all_text_contents()
        coded = {text for text in cells if re.fullmatch(r"\w+_\w+|nan|<NA>|None", text)}
        assert not coded, path.name
    assert all(url.startswith(("file:", "data:")) for url in requests)


def test_the_five_papers_stand_on_one_screen(out, browser):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto((out / "index.html").as_uri())
    concluded = pd.read_csv(out / "conclusions.csv")
    for paper, title in ledger.PAPERS.items():
        card = page.locator(".card", has=page.get_by_role("heading", name=title))
        box = card.bounding_box()
        assert box["y"] + box["height"] <= 768 and card.locator("img").count() == 1
        counts = concluded[concluded.paper == paper].outcome.value_counts()
        marks = {text.strip() for text in card.locator(".mark").all_text_contents()}
        assert marks == {f"{count} {word}" for word, count in counts.items()}


def test_the_ledger_can_be_searched(out, browser):
    page = browser.new_page()
    page.goto((out / "ledger.html").as_uri())
    page.fill("input[type=search]", "artefact B.4")
    assert page.locator("#rows tr:visible").count() == 5
    page.select_option("select[aria-label=verdict]", "Differs")
    assert 0 < page.locator("#rows tr:visible").count() < 5
    page.select_option("select[aria-label=grade]", "Printed copy")
    assert page.locator("#rows tr:visible").count() == 0


def own_notebook(folder, code):
    notebook = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(c) for c in ("x = 1", code)]
    )
    notebook.metadata.kernelspec = {
        "name": "python3",
        "display_name": "Python 3",
        "language": "python",
    }
    nbformat.write(notebook, folder / "mine.ipynb")
    return ["reproduce", "--only", str(folder / "mine.ipynb"), "--out", str(folder / "out")]


def test_a_failing_notebook_fails_the_run_and_names_its_cell(tmp_path, capsys):
    command = own_notebook(tmp_path, "x / 0")
    before = (tmp_path / "mine.ipynb").read_bytes()
    assert main(command) == 1
    assert "mine.ipynb, cell [2] (x / 0): ZeroDivisionError" in capsys.readouterr().err
    assert (tmp_path / "mine.ipynb").read_bytes() == before
    assert not (tmp_path / "out/index.html").exists()


@pytest.mark.parametrize(
    ("code", "status"),
    [
        ("import analysis\nclass Mine(analysis.InputError): ...\nraise Mine('No wind.')", 2),
        ("class InputError(Exception): ...\nraise InputError('No wind.')", 1),
    ],
)
def test_bad_input_in_a_notebook_is_known_by_its_class(tmp_path, capsys, code, status):
    assert main(own_notebook(tmp_path, code)) == status
    assert "No wind." in capsys.readouterr().err


def test_an_edited_notebook_survives_the_next_run(tmp_path):
    command = own_notebook(tmp_path, "x")
    assert main(command) == 0
    (tmp_path / "out/notebooks/mine.ipynb").write_text("my edits")
    assert main(command) == 0
    assert (tmp_path / "out/notebooks/mine-edited-1.ipynb").read_text() == "my edits"
