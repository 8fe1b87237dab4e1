"""What the trial's tables and figures call the models and their scores."""

from analysis.extremes.rijkoort.models import STEPS

MODELS = {
    "recommended": "Recommended",
    "weibull-tail": "Storms, Weibull tail",
    "weibull-tail-pooled": "Storms, pooled Weibull tail",
    "pot": "Storms, exponential tail",
    "pot-gpd": "Storms, Pareto tail",
    "gumbel": "Gumbel by moments",
    "gumbel-ml": "Gumbel by likelihood",
    "gev": "GEV by moments",
    "gev-ml": "GEV by likelihood",
    **{letter: f"Rijkoort-Weibull {letter}" for letter in STEPS},
    "adjusted": "Smits's adjusted model",
    "storm-persistence": "Smits's storm persistence",
    "combined-gev": "Combined GEV",
    "markov": "Markov chain",
    "markov-weibull": "Markov chain, Weibull tail",
}
TRUTH = {
    "bias": "Bias (m/s)",
    "rmse": "RMSE (m/s)",
    "coverage": "Coverage (%)",
    "intervals": "Records with an interval",
    "failed": "Records with no level",
    "warned": "With a warning (%)",
    "low": "Level too low (%)",
    "unsafe": "Whole interval too low (%)",
    "width": "Interval's width (% of level)",
    "best peer": "Best standard estimator",
    "rmse ratio": "RMSE over that one's",
}
SPLITS = {
    "value": "Loss above the recommended model's (%)",
    "lower": "95 % interval from",
    "upper": "95 % interval to",
    "best": "Chance of being best (%)",
    "failed": "Cases with no level",
}
