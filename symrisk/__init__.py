"""Exact convex analysis of random variables, after Rockafellar and Royset."""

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
from symrisk.families.bounded import Uniform
from symrisk.families.finite import Discrete, Empirical, PointMass
from symrisk.families.lattice import Bernoulli, Binomial, DiscreteUniform, Geometric, NegativeBinomial, Poisson
from symrisk.families.light import Exponential, Normal
from symrisk.families.pareto import Pareto
from symrisk.numeric.value import Value
from symrisk.symbolic.digits import evaluate, form
from symrisk.symbolic.exact import binary64

__version__ = "0.1.0"

__all__ = [
    "Bernoulli",
    "Binomial",
    "ConvexFunction",
    "Discrete",
    "DiscreteUniform",
    "Distribution",
    "Empirical",
    "Exponential",
    "Geometric",
    "InvalidInputError",
    "MonotoneRelation",
    "NegativeBinomial",
    "Normal",
    "Pareto",
    "PointMass",
    "Poisson",
    "PrecisionError",
    "SymriskError",
    "SymriskWarning",
    "UndecidedError",
    "UndefinedError",
    "Uniform",
    "Value",
    "binary64",
    "comonotone_sum",
    "evaluate",
    "form",
    "maximum",
    "minimum",
    "mixture",
]
