"""A module for each part of the app, with its views and their routes."""
