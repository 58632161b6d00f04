"""Cells as people write them, into numbers, times and meanings."""
