"""Pure mathematics on arrays and frames: life laws, tests, trends and policies."""
