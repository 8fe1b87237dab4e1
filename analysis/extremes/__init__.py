"""Annual maxima, extreme-value models, and the one solver that gives their return levels."""
