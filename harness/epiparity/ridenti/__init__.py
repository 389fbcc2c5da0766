"""Ridenti: all seven models against R, their invariants on both sides, and the errata."""

from epiparity.ridenti import _agreement, _properties
from epiparity.ridenti._full_size import full_size
from epiparity.ridenti._sides import REGIONS_AGES

__all__ = ["REGIONS_AGES", "checks", "full_size"]

checks = [*_agreement.checks, *_properties.checks]
