"""Tables of annual or monthly maxima, whose rows have a year (`by_year`) or a date (`by_date`)."""
