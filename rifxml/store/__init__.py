"""Terms and facts that are kept in DuckDB and in temporary files, and not in Python."""
