"""Smits (2001): its experiments, ledger rows and conclusions."""
