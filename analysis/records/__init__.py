"""Files, downloads and tables in; a record out."""
