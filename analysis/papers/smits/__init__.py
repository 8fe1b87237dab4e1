"""Smits (2001): its nine models, experiments, ledger rows and conclusions."""

from analysis.papers.smits.alternatives import chain_of, maxima_outside_tail, mean_maxima
from analysis.papers.smits.checks import (
    check_adjustments,
    check_alternatives,
    check_evaluation,
    check_reproduction,
)
from analysis.papers.smits.nine_models import Steps
from analysis.papers.smits.persistence import storm_lengths
from analysis.papers.smits.printed import eelde_chain
from analysis.papers.smits.refits import draw_refits
from analysis.papers.smits.steps import (
    adjusted_ablation,
    calm_experiment,
    contradictions,
    growing_record,
    percent_below,
    worst_cell,
)

__all__ = [
    "Steps",
    "adjusted_ablation",
    "calm_experiment",
    "chain_of",
    "check_adjustments",
    "check_alternatives",
    "check_evaluation",
    "check_reproduction",
    "contradictions",
    "draw_refits",
    "eelde_chain",
    "growing_record",
    "maxima_outside_tail",
    "mean_maxima",
    "percent_below",
    "storm_lengths",
    "worst_cell",
]
