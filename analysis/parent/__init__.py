"""The distribution of all hours: Weibull forms, the compound model, gusts, simulation."""
