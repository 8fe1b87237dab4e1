"""The package's two ways of speaking up: an error that stops, and a note that does not."""

import sys
import warnings


class InputError(ValueError):
    """The error for input that cannot be used, whose message gives the cause and the remedy.

    It is a `ValueError`. The `windcomp` command prints the message and exits with 2.

    Examples
    --------
    >>> try:
    ...     wind.load(stations="240", years=2020)
    ... except wind.InputError as error:
    ...     print(error)
    No data in 2020-2020. Choose years within 1962-1976.
    """


class NoWind(InputError):
    """The input was understood, and holds no speed in the years asked for."""


class DataWarning(UserWarning):
    """The warning that some data were dropped, assumed or doubted, and that the work went on.

    Use Python's `warnings` module to collect these notes, silence them or make them errors.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True) as notes:
    ...     warnings.simplefilter("always", wind.DataWarning)
    ...     record = wind.load(stations="240", years="1975-1980")
    >>> print(notes[0].message)
    1975-1980 was asked for, but the record covers 1962-1976.
    """


def note(message: str) -> None:
    """Tell the user what was dropped or assumed."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("analysis."):
        frame, level = frame.f_back, level + 1  # to the user's own line
    warnings.warn(message, DataWarning, stacklevel=level)
