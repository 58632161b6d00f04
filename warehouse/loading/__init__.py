"""Storing what was read, and settling which of all the stored rows count."""
