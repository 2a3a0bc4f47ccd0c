"""The edges: other libraries, data files and pictures."""

from symrisk.distribution.distribution import READERS
from symrisk.families.sums import independent_sum
from symrisk.interop.scipy_stats import from_scipy
from symrisk.interop.sympy_stats import from_sympy

READERS.update(scipy=from_scipy, sympy=from_sympy)

__all__ = ["independent_sum"]
