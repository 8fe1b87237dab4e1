"""The decisions on a file: the user's hints, their evidence, and checks against the values."""
