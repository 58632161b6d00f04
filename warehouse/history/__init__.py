"""Runs the SQL models that turn the standing records into one month's History."""
