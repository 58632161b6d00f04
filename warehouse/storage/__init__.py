"""The warehouse as a file: its connection, faults, locks and backups."""
