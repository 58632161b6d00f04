"""`siyana serve`: a deployment with a monthly schedule, and the process that carries out its runs."""
