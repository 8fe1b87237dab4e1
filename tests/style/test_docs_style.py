"""Rules for the manual that no run of the package depends on."""

import re

import pytest

from analysis.support.resources import ROOT

GALLERIES = re.findall(r"^!(figures/.+)", (ROOT / ".gitignore").read_text(), re.MULTILINE)
PAGES = [p for f in ["", "data", "docs", "figures", *GALLERIES] for p in (ROOT / f).glob("*.md")]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_to_files_and_their_headings(page):
    text = page.read_text(encoding="utf-8")
    for link in re.findall(r"\]\(<?([^)#:>]+)[)#>]", text):
        assert (page.parent / link).exists(), link
    for file, anchor in re.findall(r"\]\(([^)#:]*)#([^)]+)\)", text):
        target = (page.parent / file).read_text(encoding="utf-8") if file else text
        headings = re.findall(r"^#+ (.+)", target.lower(), re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings], file


def test_an_extension_takes_under_15_lines():
    text = (ROOT / "docs/extending.md").read_text(encoding="utf-8")
    examples = re.findall(r"(?ms)^```python\n(.*?)^```", text)[:4]
    assert len(examples) == 4 and max(len(code.splitlines()) for code in examples) < 15
