"""The edges: other libraries, data files and pictures."""

from symrisk.families.sums import independent_sum

__all__ = ["independent_sum"]
