"""Simulated sites where PMs, repairs and records are imperfect, and the true cost of any advice there."""
