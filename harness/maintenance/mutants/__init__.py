"""`make mutants`: break the code one change at a time, and see that a check or a test notices."""
