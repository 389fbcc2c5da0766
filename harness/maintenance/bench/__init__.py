"""`make bench`: Python and R timed side by side, in one run."""
