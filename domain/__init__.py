"""The vocabulary that every stage shares: columns, settings, errors, findings and their wording."""

from .moved import forward_old_names

forward_old_names()
