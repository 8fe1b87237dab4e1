"""windcomp fit."""

import argparse

from analysis.cli import arguments
from analysis.cli.cluster import computed
from analysis.cli.printing import name_wind, show
from analysis.cli.wind import record_of
from analysis.parent.rijkoort.compound import PARAMETERS, announce_unfit, fit
from analysis.records.storage import save
from analysis.records.variables import require_means
from analysis.strata import Strata


def run(args: argparse.Namespace) -> None:
    arguments.refuse_overwriting(args, args.output, "-o")
    with record_of(args) as record:
        require_means(record, "the Weibull fit")
        fitted = fit(record, Strata.of(arguments.strata(args)))
        if args.scheduler:
            fitted = announce_unfit(computed(fitted, "Fitting"))
    if args.output:
        save(fitted, args.output)
    cells = ["season", "sector"]
    means = fitted[list(PARAMETERS)].mean(cells).assign(cells=fitted.scale.count(cells))
    table = means.to_dataframe()[["name", *means]].reset_index()
    show(name_wind(table, fitted), args.csv, 3)
