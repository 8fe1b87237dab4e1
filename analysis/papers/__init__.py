"""Each paper's own tables, experiments and ledger rows, for the notebooks to narrate."""
