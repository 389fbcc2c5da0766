"""The papers' figures, redrawn: ``python -m epiparity.figures``."""
