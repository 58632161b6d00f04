"""The models, fed from a site's records."""
