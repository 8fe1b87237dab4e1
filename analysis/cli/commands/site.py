"""windcomp site."""

import argparse

from analysis.cli.printing import PRINTED_WIND, level_table, show
from analysis.extremes.rijkoort.models import printed_levels
from analysis.extremes.solver import PERIODS
from analysis.parent.rijkoort.mixture import moment, quantile
from analysis.parent.rijkoort.places import site
from analysis.parent.rijkoort.smoothing import STATION_PARAMETERS, expand
from analysis.support.messages import Note, note


def run(args: argparse.Namespace) -> None:
    model = site(args.lat, args.lon)
    levels = printed_levels("rijkoort", "I", args.periods or PERIODS, args.by, model)
    advice = "Smits (2001) advises against designing for this model's levels."
    note(PRINTED_WIND, Note("not-for-design", advice))
    if not args.csv:
        cells = expand(model)
        speeds = quantile(cells, [0.5, 0.9, 0.99, 0.999]).to_series().droplevel("station")
        print(*(f"{name:16}{model[name].item():7.2f}" for name in STATION_PARAMETERS), sep="\n")
        print(f"{'mean speed':16}{moment(cells).item():7.2f} m/s")
        print(
            *(f"{f'{p:.1%} of hours':16}{u:7.2f} m/s or less" for p, u in speeds.items()),
            "",
            sep="\n",
        )
    table = level_table(levels, args.by)
    show(table if args.csv else table.drop(columns=["station", "lower", "upper"]), args.csv)
