"""Each paper's own tables, experiments and checks, for the notebooks to narrate.

The methods themselves are in `analysis`. A `check_` function gives what `Page.check` shows.
"""

__all__ = ["bulgaria", "design", "dutch", "rijkoort", "sarkar", "smits", "study", "tuller_brett"]
