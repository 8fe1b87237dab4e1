"""processor time of make after installation, from cold and again, against the released commit"""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measuring import target, timed
from benchmarks.release import children_time, python_in, trees


def _make(tree: Path, out: Path, *more: str) -> float:
    places = "--out", str(out), "--gallery", str(out / "gallery")
    work = partial(python_in, tree, "-m", "analysis.cli", "reproduce", *places, *more)
    return timed(work, clock=children_time)[0]


def run() -> None:
    """Time both from cold, and then today's with one notebook to run and with none."""
    with trees() as (released, today), TemporaryDirectory() as folder:
        outs = Path(folder, "released"), Path(folder, "today")
        old, new = _make(released, outs[0]), _make(today, outs[1], "--update")
        before, now = (len(list(out.glob("figures/*/*.png"))) for out in outs)
        measured = (
            f"{new:.0f} s for {now} figures against {old:.0f} s for {before}, {new / old:.2f}"
        )
        target("from cold", measured, "1", new <= old)
        (outs[1] / "pages/09-ahmadabad.json").unlink()
        for what in ("notebook 09", "nothing"):
            print(f"with {what} to run: {_make(today, outs[1], '--update'):.0f} s")
