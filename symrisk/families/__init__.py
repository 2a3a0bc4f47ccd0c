"""The catalogue. Importing a module of families is what enters them in `FAMILIES`."""

from symrisk.families import bounded, finite, lattice, light, pareto
from symrisk.families.declare import FAMILIES

__all__ = ["FAMILIES", "bounded", "finite", "lattice", "light", "pareto"]
