"""The gallery: a run's figures, small enough for git, with Markdown pages that show them."""

import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import jinja2
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from analysis.reading.read import sha256
from analysis.report.html import TEMPLATES
from analysis.report.results import by_subject, chapters
from analysis.report.runner import TABLES
from analysis.report.subjects import OWN, SUBJECTS
from analysis.support.files import replacing
from analysis.support.messages import InputError
from analysis.support.resources import NOTEBOOKS

_MARK = "<!-- Written by windcomp reproduce --gallery. -->"


def _text(plain: object) -> str:
    return re.sub(r"([\\`*_\[\]<>$|&])", r"\\\1", str(plain))


def _compact(table: str) -> str:
    """Write an HTML table with a line for each row, and without styles, which git hosts drop."""
    bare = re.sub(r' (class|style|halign|border)="[^"]*"(?=[^<>]*>)', "", table)
    return re.sub(r">\s+<", "><", bare).replace("<tr>", "\n<tr>")


def _link(target: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(target, folder)).as_posix()
    except ValueError:  # on Windows, no relative path leads to another drive
        return target.as_uri()


def _clear(folder: Path, kept: set[Path]) -> None:
    """Remove an earlier gallery: its pages, and the figures that they show but for those `kept`."""
    ours = [page for page in folder.glob("*.md") if _MARK.encode() in page.read_bytes()]
    for name in ("README", *(subject.key for subject in (*SUBJECTS, OWN))):
        if (page := folder / f"{name}.md").exists() and page not in ours:
            raise InputError(f"{page}: this is no gallery of ours. Choose another --gallery.")
    for page in ours:
        for listed in re.findall(r"\]\(([\w-]+/[\w-]+\.png)\)", page.read_text(encoding="utf-8")):
            if folder / listed not in kept:
                (folder / listed).unlink(missing_ok=True)
        page.unlink()


def _shrink(source: Path, target: Path) -> None:
    """Copy a PNG in 128 colours, unless the copy already holds the hash of this source."""
    digest, info = sha256(source), PngInfo()
    with suppress(OSError), Image.open(target) as earlier:
        if earlier.info.get("Source") == digest:
            return
    info.add_text("Source", digest)
    with Image.open(source) as image, replacing(target) as scratch:
        colours = image.convert("RGB").quantize(
            128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
        )
        colours.save(scratch, "png", pnginfo=info)


def write_gallery(out: Path, folder: Path, dataset: str) -> None:
    """Replace the gallery in `folder` by that of the run in `out`: a page for each paper."""
    found = chapters(out)
    paths = [Path(item["path"]) for chapter in found for item in chapter.items("figures")]
    copies = {out / path: folder / path.relative_to("figures") for path in paths}
    _clear(folder, set(copies.values()))
    folder.mkdir(parents=True, exist_ok=True)
    for name in TABLES if folder.resolve() != out.resolve() else ():
        shutil.copyfile(out / name, folder / name)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(_shrink, copies, copies.values()))
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES), trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(text=_text, compact=_compact)
    environment.globals.update(mark=_MARK, dataset=dataset, notebooks=_link(NOTEBOOKS, folder))
    parts = by_subject(found)
    pages = {f"{part.subject.key}.md": ("paper.md", {"part": part}) for part in parts}
    for name, (template, values) in (pages | {"README.md": ("index.md", {})}).items():
        text = environment.get_template(template).render(parts=parts, **values)
        (folder / name).write_text(re.sub(r"\n{3,}", "\n\n", text).strip() + "\n", encoding="utf-8")
