"""Jinja templates, stylesheets and message catalogues."""
