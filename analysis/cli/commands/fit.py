"""windcomp fit."""

import argparse

from analysis.cli import given
from analysis.cli.cluster import computed
from analysis.cli.tables import name_wind, show
from analysis.cli.wind import record_of
from analysis.parent.rijkoort.compound import PARAMETERS, announce_unfit, fit
from analysis.records.variables import require_means
from analysis.storage import save
from analysis.strata import Strata


def run(args: argparse.Namespace) -> None:
    given.refuse_overwriting(args, args.output, "-o")
    with record_of(args) as record:
        require_means(record, "the Weibull fit")
        fitted = fit(record, Strata.of(given.strata(args)))
        if args.scheduler:
            fitted = announce_unfit(computed(fitted, "Fitting"))
    if args.output:
        save(fitted, args.output)
    cells = ["season", "sector"]
    means = fitted[list(PARAMETERS)].mean(cells).assign(cells=fitted.scale.count(cells))
    table = means.to_dataframe()[["name", *means]].reset_index()
    show(name_wind(table, fitted), args.csv, 3)
