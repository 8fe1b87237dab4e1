"""The textbook models: Gumbel and GEV of annual maxima, and peaks over a threshold."""
