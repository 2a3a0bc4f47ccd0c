"""The edges: other libraries and data files."""

from symrisk.distribution.distribution import READERS
from symrisk.interop import polylog
from symrisk.interop.scipy_stats import from_scipy
from symrisk.interop.sympy_stats import from_sympy

READERS.update(scipy=from_scipy, sympy=from_sympy)
polylog.teach_sympy()
