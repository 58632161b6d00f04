"""Processes, progress and faults, for any flow."""
