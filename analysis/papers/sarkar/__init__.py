"""Sarkar, Singh and Mitra (2011): its tables, ledger rows and conclusions."""
