"""The package's two ways of speaking up: an error that stops, and a note that does not."""

import warnings


class InputError(ValueError):
    """Input that cannot be used. The message names the source, the cause and the remedy."""


class NoWind(InputError):
    """The input was understood, and holds no speed in the years asked for."""


class DataWarning(UserWarning):
    """Something was dropped, assumed or doubted, and the work went on."""


def note(message: str) -> None:
    """Tell the user what was dropped or assumed."""
    warnings.warn(message, DataWarning, stacklevel=2)
