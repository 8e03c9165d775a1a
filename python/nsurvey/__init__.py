"""Exact surveys of numerical semigroups and their augmented Hilbert series.

>>> import nsurvey
>>> nsurvey.Semigroup([6, 9, 20]).frobenius
43
>>> nsurvey.count(max_genus=4)
14
"""

from ._native import VERSION as __version__
from ._questions import check, count, fit, hunt, prove, rows
from ._results import Fit
from ._semigroups import Semigroup, measure
from ._sets import Ideal
from ._surveys import Survey, open, run

__all__ = [
    "Fit",
    "Ideal",
    "Semigroup",
    "Survey",
    "__version__",
    "check",
    "count",
    "fit",
    "hunt",
    "measure",
    "open",
    "prove",
    "rows",
    "run",
]
