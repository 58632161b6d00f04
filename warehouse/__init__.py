"""The DuckDB store: migrations, loading, the SQL models and stored results."""
