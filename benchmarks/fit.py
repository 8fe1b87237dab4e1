"""the 864-cell fit against a loop over scipy.optimize.minimize"""

import numpy as np
from scipy import optimize

import analysis as wind
from analysis.parent.likelihood import DECAY, fit_grouped
from benchmarks.measuring import target, timed


def _cost(parameters: np.ndarray, counts: np.ndarray, edges: np.ndarray) -> float:
    scale, shape, stability = parameters
    speeds = np.array([edges, edges * (1 + stability * np.exp(-edges / DECAY))])
    with np.errstate(all="ignore"):
        probability = -np.diff(np.exp(-((speeds / scale) ** shape)), append=0)
        return float(np.nan_to_num(-(counts * np.log(probability.clip(1e-300))).sum(), nan=1e300))


def _loop(counts: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """SciPy's default method, given only the occupied classes and a sensible start."""
    fits = []
    for cell in counts.reshape(-1, *counts.shape[-2:]):
        top = np.flatnonzero(cell.sum(axis=0))[-1] + 2
        start = [1.13 * np.average(edges + 0.5, weights=cell[0]), 2.3, 0.5]
        fits.append(optimize.minimize(_cost, start, (cell[:, :top], edges[:top])).x)
    return np.array(fits)


def run() -> None:
    """Time both on the simulated dataset, and compare their likelihoods by one function."""
    cube = wind.count(wind.load())
    counts, edges = cube["count"].values, cube.edge.values[0]
    ours, estimate = timed(lambda: fit_grouped(counts, edges), 7)
    theirs, reference = timed(lambda: _loop(counts, edges))
    cells = counts.reshape(-1, *counts.shape[-2:])
    costs = [
        np.array([_cost(p, cell, edges) for p, cell in zip(fits, cells, strict=True)])
        for fits in (estimate.values.reshape(-1, 3), reference)
    ]
    ratio, worst = theirs / ours, (costs[0] - costs[1]).max()
    target("speed", f"{ours:.3f} s against {theirs:.1f} s, {ratio:.0f} times", "100", ratio >= 100)
    target("largest shortfall in log-likelihood", f"{worst:.1e}", "under 1e-6", worst < 1e-6)
