"""Message catalogues, and the wording of findings, numbers and dates in each language."""
