"""The Bulgarian study: its tables, ledger rows and conclusions."""
