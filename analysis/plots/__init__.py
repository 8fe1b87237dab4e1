"""Figures in one style. Each function draws results that it is given and computes none."""
