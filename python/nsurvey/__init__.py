"""Exact surveys of numerical semigroups and their augmented Hilbert series.

>>> import nsurvey
>>> nsurvey.Semigroup([6, 9, 20]).frobenius
43
>>> nsurvey.count(max_genus=4)
14
"""

from ._native import VERSION as __version__
from ._semigroups import Semigroup, measure
from ._surveys import Survey, count, open, run

__all__ = ["Semigroup", "Survey", "__version__", "count", "measure", "open", "run"]
