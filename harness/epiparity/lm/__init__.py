"""`epiport.lm` against R's own `lm`, and both against NIST's certified values."""

from epiparity.lm import _agreement, _nist

checks = [*_agreement.checks, *_nist.checks]
