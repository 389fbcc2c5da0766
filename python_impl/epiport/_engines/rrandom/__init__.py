"""R's default random streams, draw for draw.

The algorithms are those that R's help pages name, and each module credits their authors. The
seeding, and the handling of special values, are made to match what R gives.
"""

from epiport._engines.rrandom._streams import Draws, RRandom, Seed, as_generator, as_stream

__all__ = ["Draws", "RRandom", "Seed", "as_generator", "as_stream"]
