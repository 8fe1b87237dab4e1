"""The models that can be asked for by name."""

from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import Any

from analysis.extremes.classical.annual import combined_gev_model, gev_model, gumbel_model
from analysis.extremes.classical.pot import pot_model
from analysis.extremes.model import Model
from analysis.extremes.recommended.model import recommended_model
from analysis.extremes.recommended.weibull_tail import weibull_tail_model
from analysis.extremes.rijkoort.models import STEPS, rijkoort_model
from analysis.extremes.smits.adjusted import adjusted_model
from analysis.extremes.smits.markov import markov_model
from analysis.extremes.smits.storm_persistence import storm_persistence_model
from analysis.support.messages import InputError

_FACTORIES: dict[str, Callable[..., Model]] = {
    **{letter: partial(rijkoort_model, letter) for letter in STEPS},
    "adjusted": adjusted_model,
    "storm-persistence": storm_persistence_model,
    "gumbel": gumbel_model,
    "gev": gev_model,
    "combined-gev": combined_gev_model,
    "markov": markov_model,
    "pot": pot_model,
    "recommended": recommended_model,
    "weibull-tail": weibull_tail_model,
}
MODELS = tuple(_FACTORIES)


def get_model(model: str | Model, **options: Any) -> Model:
    """The extreme-value model of a name in `MODELS`, with your options, for `return_levels`.

    A `Model` passes through unchanged. docs/choosing-a-model.md compares the models. Their options
    are `ties` (A to I), `threshold` (adjusted, storm-persistence, pot), `method` (gumbel, gev),
    `interval` (gumbel, gev, pot), `covariate` and `for_year` (gumbel, gev), `tail` (pot, markov),
    `separation` (pot), `seasonal` (markov), `pool`, `hours` and `share` (recommended, weibull-tail)
    and `labels` (recommended).

    Examples
    --------
    The 1,000-year level in m/s from the storms above 15 m/s, under two kinds of tail:

    >>> record = wind.load(stations="240")
    >>> for tail in ("exponential", "gpd"):
    ...     model = wind.get_model("pot", threshold=15, tail=tail)
    ...     print(tail, round(wind.return_levels(record, model, [1000], draws=0).level.item()))
    exponential 34
    gpd 31
    """
    if isinstance(model, Model):
        return model
    if not isinstance(model, str):
        raise InputError(
            "A model is a name in wind.MODELS, or a wind.Model. Give return periods by their name, "
            "as in return_levels(record, periods=[50, 100])."
        )
    if model not in _FACTORIES:
        raise InputError(f"No model {model!r}. Choose from {', '.join(MODELS)}.")
    known = signature(_FACTORIES[model]).parameters
    if unknown := set(options) - set(known):
        raise InputError(
            f"Model {model} has no option {', '.join(sorted(unknown))}. "
            f"Its options are: {', '.join(known) or 'none'}."
        )
    return _FACTORIES[model](**options)
