"""What might make a return level wrong: a misfit, a false value, a trend or a break."""
