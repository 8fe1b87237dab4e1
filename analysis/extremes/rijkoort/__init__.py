"""Rijkoort's extremes of the compound model, in the nine steps that Smits calls A to I."""
