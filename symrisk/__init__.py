"""Exact convex analysis of random variables, after Rockafellar and Royset."""

from symrisk import claims, families, interop, reference, risk
from symrisk.claims import *  # noqa: F403
from symrisk.convex.objects import ConvexFunction, MonotoneRelation
from symrisk.distribution.combine import comonotone_sum, maximum, minimum, mixture
from symrisk.distribution.distribution import Distribution
from symrisk.errors import (
    InvalidInputError,
    PrecisionError,
    SymriskError,
    SymriskWarning,
    UndecidedError,
    UndefinedError,
)
from symrisk.families import *  # noqa: F403
from symrisk.families.sums import independent_sum
from symrisk.interop import *  # noqa: F403
from symrisk.numeric.value import Value
from symrisk.pictures import plot
from symrisk.reference import *  # noqa: F403
from symrisk.risk import *  # noqa: F403
from symrisk.symbolic.digits import evaluate, form
from symrisk.symbolic.exact import binary64

__version__ = "0.1.0"

__all__ = [
    "ConvexFunction",
    "Distribution",
    "InvalidInputError",
    "MonotoneRelation",
    "PrecisionError",
    "SymriskError",
    "SymriskWarning",
    "UndecidedError",
    "UndefinedError",
    "Value",
    "binary64",
    "comonotone_sum",
    "evaluate",
    "form",
    "independent_sum",
    "maximum",
    "minimum",
    "mixture",
    "plot",
]
__all__ += claims.__all__
__all__ += families.__all__
__all__ += interop.__all__
__all__ += reference.__all__
__all__ += risk.__all__
