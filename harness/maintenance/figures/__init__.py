"""`make figures`: the papers' figures, redrawn."""
