"""`make mutants`: break each equation of the ports in turn, and see that a check notices."""
