"""A study as text, JSON or a document."""
