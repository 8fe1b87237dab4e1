"""Running notebooks through papermill: in parallel, never in place, stopping at a failure."""

import json
import logging
import os
import shutil
import sys
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import DeadKernelError
from papermill.exceptions import PapermillExecutionError

from analysis.reading.read import sha256
from analysis.report import fingerprints, kernels
from analysis.report.kernels import Kernels
from analysis.report.subjects import OWN, SUBJECTS
from analysis.support.defaults import SVG
from analysis.support.files import replacing
from analysis.support.messages import InputError, Note, note
from analysis.support.resources import NOTEBOOKS

RUN = "run.json"
TABLES = ("ledger.csv", "conclusions.csv")
_PAPERS = [f"papers/{subject.key}.html" for subject in (*SUBJECTS, OWN)]
_REPORT = ("index.html", "ledger.html", *TABLES, *_PAPERS)
_USERS_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


class NotebookFailed(RuntimeError):
    """A notebook stopped for another cause than bad input. The message names its cell."""


def find_notebooks(wanted: Sequence[str] = ()) -> list[Path]:
    """The numbered notebooks, or those named by path, number or a part of their name."""
    known = sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))
    found = []
    for name in wanted:
        own = name.endswith(".ipynb") and Path(name).is_file()
        key = name.zfill(2) + "-" if name.isdigit() else name
        matches = [Path(name)] if own else [path for path in known if key in path.name]
        if not matches:
            stems = ", ".join(path.stem for path in known)
            raise InputError(f"No notebook {name!r}. Choose from {stems}.")
        found += matches
    return list(dict.fromkeys(found)) or known


def _is_ours(source: Path) -> bool:
    """Tell the package's notebooks from a user's, which always runs, and in a fresh kernel.

    A user's may read any file or change any setting. It may lie among ours, so two notebooks with
    the same number both count as the user's.
    """
    number = source.name[:2]
    listed = any(number in subject.notebooks for subject in SUBJECTS)
    return listed and list(NOTEBOOKS.glob(f"{number}-*.ipynb")) == [source.resolve()]


def _literal(path: Path) -> str:
    """Escape the braces of a path, which papermill would take for a template."""
    return str(path.resolve()).replace("{", "{{").replace("}", "}}")


def _execute(source: Path, out: Path, parameters: Mapping[str, Any], pool: Kernels) -> float:
    started, target = time.perf_counter(), out / "notebooks" / source.name
    declared = papermill.inspect_notebook(_literal(source), parameters={})
    given = {
        key: value for key, value in {**parameters, "out": str(out)}.items() if key in declared
    }
    try:
        with pool.lend(reused=_is_ours(source)) as kernel:
            try:
                papermill.execute_notebook(
                    _literal(source),
                    _literal(target),
                    given,
                    kernel_name=kernels.NAME,
                    km=kernel,
                    progress_bar=False,
                    request_save_on_cell_execute=False,
                    start_timeout=kernels.START_TIMEOUT,
                )
            except PapermillExecutionError as error:
                line = next((x for x in error.source.splitlines() if x.strip()), "")
                where = f"{source.name}, cell [{error.exec_count}] ({line[:60]})"
                if kernels.refused_input(kernel):
                    raise InputError(f"{where}: {error.evalue}") from error
                cause = f"{error.ename}: {error.evalue}"
                raise NotebookFailed(f"{where}: {cause}\nSee {target}") from error
    except DeadKernelError as error:
        raise NotebookFailed(f"{source.name}: the kernel died, perhaps out of memory.") from error
    finally:
        if target.exists():  # leave it with a kernel that the user's Jupyter has
            notebook = nbformat.v4.reads(target.read_text(encoding="utf-8"))
            notebook.metadata.kernelspec = _USERS_KERNEL
            target.write_text(nbformat.v4.writes(notebook) + "\n", encoding="utf-8")
    return time.perf_counter() - started


def _clear(out: Path, name: str, written: str | None) -> None:
    """Remove a notebook's old output. A copy that was edited since is kept under another name."""
    notebook = out / "notebooks" / f"{name}.ipynb"
    if notebook.exists() and sha256(notebook) != written:
        spares = (notebook.with_name(f"{name}-edited-{i}.ipynb") for i in count(1))
        kept = notebook.rename(next(path for path in spares if not path.exists()))
        text = f"{notebook} was changed after its run, and is kept as {kept.name}."
        note(Note("edited-notebook", text))
    for file in (notebook, notebook.with_suffix(".html"), out / "pages" / f"{name}.json"):
        file.unlink(missing_ok=True)
    for kind in ("figures", "tables") if written is not None else ():
        shutil.rmtree(out / kind / name, ignore_errors=True)


def read_run(out: Path) -> dict[str, Any]:
    """The run in `out`: its `parameters`, and its `notebooks`' hashes and `fingerprints`."""
    try:
        run = json.loads((out / RUN).read_text(encoding="utf-8"))
        return {"fingerprints": {}} | run | {key: run[key] for key in ("parameters", "notebooks")}
    except (OSError, ValueError, KeyError, TypeError):
        return {"parameters": None, "notebooks": {}, "fingerprints": {}}


def run_notebooks(
    sources: Sequence[Path],
    out: Path,
    parameters: Mapping[str, Any],
    jobs: int | None = None,
    update: bool = False,
    svg: bool = False,
) -> None:
    """Run each notebook into `out` with those of the parameters that it declares.

    Earlier output of other notebooks stays only if it was made with the same parameters. An
    `update` leaves out those whose source, inputs and output are all as they were in the last one.
    `svg` files each figure in that form too.
    """
    out, run, svg = out.resolve(), read_run(out), svg or bool(os.environ.get(SVG))
    parameters = json.loads(json.dumps(dict(parameters)))  # as `run` has them: a tuple is a list
    if any((out / "notebooks" / s.name) == s.resolve() for s in sources):
        raise InputError(f"{out}: the notebooks would be overwritten. Choose another --out.")
    if run["parameters"] is None and any((out / f).exists() for f in (*_REPORT, RUN)):
        raise InputError(f"{out}: it holds a report that is not ours. Choose another --out.")
    inputs = fingerprints.of_inputs(parameters) if update else ""
    texts = {source: sha256(source) for source in sources}

    def fingerprint(source: Path) -> str:
        output = fingerprints.of_output(out, source.stem)
        return fingerprints.fingerprint(inputs, svg, texts[source], output)

    if update:
        sources = [s for s in sources if run["fingerprints"].get(s.stem) != fingerprint(s)]
        if kept := len(texts) - len(sources):
            print(f"{kept} of {len(texts)} notebooks are up to date.", file=sys.stderr)
    stale = {source.stem for source in sources}
    stale |= set(run["notebooks"]) if run["parameters"] != parameters else set()
    for name in stale:
        _clear(out, Path(name).name, run["notebooks"].pop(name, None))
        run["fingerprints"].pop(name, None)
    run["parameters"] = parameters

    def record() -> None:
        with replacing(out / RUN) as scratch:
            scratch.write_text(json.dumps(run, indent=1, sort_keys=True), encoding="utf-8")

    record()
    for file in _REPORT:
        (out / file).unlink(missing_ok=True)
    (out / "notebooks").mkdir(exist_ok=True)
    logging.getLogger("papermill").setLevel(logging.ERROR)
    with (
        closing(Kernels({SVG: "1"} if svg else {})) as started,
        ThreadPoolExecutor(jobs or min(os.cpu_count() or 1, 6)) as pool,
    ):
        # Later notebooks are the slower ones, and starting them first evens out the end.
        futures = {pool.submit(_execute, s, out, parameters, started): s for s in reversed(sources)}
        try:
            for done, future in enumerate(as_completed(futures), 1):
                seconds, name = future.result(), futures[future].stem
                print(f"[{done}/{len(futures)}] {name} ({seconds:.0f} s)", file=sys.stderr)
        except (KeyboardInterrupt, SystemExit):
            pool.shutdown(wait=False, cancel_futures=True)
            started.stop()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
            for future, source in futures.items():
                target = out / "notebooks" / source.name
                if target.exists():
                    run["notebooks"][source.stem] = sha256(target)
                if not future.cancelled() and future.exception():
                    (out / "pages" / f"{source.stem}.json").unlink(missing_ok=True)
            record()
            done_well = [s for f, s in futures.items() if not (f.cancelled() or f.exception())]
            # Keep no fingerprint if an input changed meanwhile: undoing that edit would make
            # this output look up to date.
            if update and done_well and fingerprints.of_inputs(parameters) == inputs:
                for source in done_well:
                    if _is_ours(source) and sha256(source) == texts[source]:
                        run["fingerprints"][source.stem] = fingerprint(source)
                record()
