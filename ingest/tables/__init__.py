"""Typed rows from the sheets of one table, and the rows that had to be set aside."""
