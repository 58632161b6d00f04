"""One run of one site: read, analyse, report."""
