"""The location and scale that other libraries give to a standard law."""

import sympy as sp

from symrisk.distribution.distribution import Distribution


def moved(law: Distribution, shift: sp.Expr, factor: sp.Expr = sp.S.One) -> Distribution:
    """factor*law + shift. A step that changes nothing is left out, so that a family keeps its name."""
    law = law if factor == 1 else law * factor
    return law if shift == 0 else law + shift
