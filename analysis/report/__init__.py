"""What a run leaves behind: notebook pages, the ledger, the report and the gallery."""
