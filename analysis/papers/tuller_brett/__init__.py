"""Tuller and Brett (1984): its tables, ledger rows and conclusions."""
