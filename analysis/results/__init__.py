"""The frozen results of a monthly analysis. Light to import, so that rendering needs no SciPy."""
