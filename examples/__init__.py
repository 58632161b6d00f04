"""Example sites and studies."""
