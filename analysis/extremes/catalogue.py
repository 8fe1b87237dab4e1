"""The models that can be asked for by name."""

from importlib import import_module

from analysis.errors import InputError
from analysis.extremes.model import Model

_FACTORIES = {
    "adjusted": ("adjusted", "adjusted_model"),
    "storm-persistence": ("storm_persistence", "storm_persistence_model"),
    "gumbel": ("annual", "gumbel_model"),
    "gev": ("annual", "gev_model"),
    "combined-gev": ("annual", "combined_gev_model"),
    "markov": ("markov", "markov_model"),
    "pot": ("pot", "pot_model"),
    "recommended": ("recommended", "recommended_model"),
}
MODELS = (*"ABCDEFGHI", *_FACTORIES)


def get_model(model: str | Model) -> Model:
    """The model of that name; a `Model` is passed through."""
    if isinstance(model, Model):
        return model
    if model not in MODELS:
        raise InputError(f"No model {model!r}. Choose from {', '.join(MODELS)}.")
    if model not in _FACTORIES:
        return import_module("analysis.extremes.rijkoort").rijkoort_model(model)
    module, factory = _FACTORIES[model]
    return getattr(import_module(f"analysis.extremes.{module}"), factory)()
