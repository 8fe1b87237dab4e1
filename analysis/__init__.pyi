from . import plots, published
from .datasets.loading import load, load_at_hand, load_holdout
from .exposure.correction import at_height, potential_wind
from .exposure.factors import exposure_factors
from .extremes.catalogue import MODELS, get_model
from .extremes.checks.steadiness import check_changes
from .extremes.classical.annual import fit_maxima
from .extremes.classical.pot import threshold_diagnostics
from .extremes.levels import return_levels
from .extremes.maxima import annual_maxima, block_maxima, ranked, ranked_with_bounds
from .extremes.model import Model, additive
from .extremes.recommended.storm_kinds import largest_storms, storm_kinds
from .extremes.rijkoort.models import printed_levels
from .extremes.rijkoort.persistence import persistence
from .extremes.solver import curve_periods
from .extremes.storms import storms
from .naming.examples import pick
from .naming.frames import to_table
from .naming.words import label
from .parent.bulgaria.gust import daily, predict_gust
from .parent.bulgaria.relation import gust_relation, transfer_gusts
from .parent.frequency import cumulative, density, sample_quantile, tabulate
from .parent.rijkoort.compound import fit
from .parent.rijkoort.harmonics import harmonic_terms
from .parent.rijkoort.mixture import cdf, moment, pdf, quantile
from .parent.rijkoort.places import interpolate_model, site
from .parent.rijkoort.smoothing import expand, printed_parameters, smooth
from .parent.sarkar.split import threshold_split
from .parent.tuller_brett.circular import circular_tests, components
from .parent.weibull import (
    goodness,
    hours_between,
    power_density,
    weibull,
    weibull_cdf,
    weibull_pdf,
    weibull_quantile,
)
from .parent.weibull_fit import fit_weibull
from .reading.planning.plan import reading_plan
from .reading.read import read
from .records.combining import combine
from .records.describe import describe
from .records.exclusion import exclude
from .records.gridding import to_grid
from .records.observing.status import observation_status
from .records.quality import check_quality
from .records.record import select
from .records.storage import open_saved, save
from .report.page import Page
from .simulated.compound import simulate
from .strata import Strata, count
from .support.messages import DataWarning, InputError
from .trial.compare import score_models, score_splits

__all__ = [
    "DataWarning",
    "InputError",
    "MODELS",
    "Model",
    "Page",
    "Strata",
    "additive",
    "annual_maxima",
    "at_height",
    "block_maxima",
    "cdf",
    "check_changes",
    "check_quality",
    "circular_tests",
    "combine",
    "components",
    "count",
    "cumulative",
    "curve_periods",
    "daily",
    "density",
    "describe",
    "exclude",
    "expand",
    "exposure_factors",
    "fit",
    "fit_maxima",
    "fit_weibull",
    "get_model",
    "goodness",
    "gust_relation",
    "harmonic_terms",
    "hours_between",
    "interpolate_model",
    "label",
    "largest_storms",
    "load",
    "load_at_hand",
    "load_holdout",
    "moment",
    "observation_status",
    "open_saved",
    "pdf",
    "persistence",
    "pick",
    "plots",
    "potential_wind",
    "power_density",
    "predict_gust",
    "printed_levels",
    "printed_parameters",
    "published",
    "quantile",
    "ranked",
    "ranked_with_bounds",
    "read",
    "reading_plan",
    "return_levels",
    "sample_quantile",
    "save",
    "score_models",
    "score_splits",
    "select",
    "simulate",
    "site",
    "smooth",
    "storm_kinds",
    "storms",
    "tabulate",
    "threshold_diagnostics",
    "threshold_split",
    "to_grid",
    "to_table",
    "transfer_gusts",
    "weibull",
    "weibull_cdf",
    "weibull_pdf",
    "weibull_quantile",
]
