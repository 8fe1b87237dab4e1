"""The `windcomp` command. Results go to standard output, notes and progress to standard error."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from analysis.cli.notes import gathering_notes
from analysis.cli.parser import build_parser
from analysis.support.messages import InputError
from analysis.support.progress import showing_progress


def _leave_ascii_locale() -> None:
    """Start again in Python's UTF-8 mode, which the notebooks' kernels inherit.

    An ASCII locale garbles arguments and file names before we see them, and a station may be named
    after its file. Python leaves such a locale by itself, unless it is told not to.
    """
    if sys.getfilesystemencoding() == "ascii" and not sys.flags.utf8_mode:
        command = [sys.executable, "-X", "utf8", *sys.orig_argv[1:]]
        os.execve(sys.executable, command, os.environ | {"PYTHONUTF8": "1"})


def _print_safely(encoding: str | None = None) -> None:
    """Let standard output escape what its encoding lacks, as standard error always does."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        encoding = encoding or sys.stdout.encoding
        # UTF-8 lacks only the stray bytes of a file name, which must come out as they went in.
        errors = "surrogateescape" if encoding == "utf-8" else "backslashreplace"
        sys.stdout.reconfigure(encoding=encoding, errors=errors)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, by default this process's. Bad input gives one message and the status 2."""
    if arguments is None:
        _leave_ascii_locale()
    _print_safely()
    args = build_parser().parse_args(arguments)
    if getattr(args, "csv", False):
        _print_safely("utf-8")  # programs read it, and an escape would change a name
    try:
        with gathering_notes(args.verbose), showing_progress():
            return import_module(f"analysis.cli.commands.{args.command}").run(args) or 0
    except InputError as error:
        print(f"windcomp: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
