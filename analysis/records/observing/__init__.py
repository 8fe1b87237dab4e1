"""Whether each value was seen: schedules, stuck sensors, reporting limits and observed time."""
