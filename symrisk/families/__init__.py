"""The catalogue. Importing a module of families is what enters them in `declare.FAMILIES`."""

from symrisk.families.bounded import Uniform
from symrisk.families.finite import Discrete, Empirical, PointMass
from symrisk.families.lattice import Bernoulli, Binomial, DiscreteUniform, Geometric, NegativeBinomial, Poisson
from symrisk.families.light import Exponential, Normal
from symrisk.families.pareto import Pareto

__all__ = [
    "Bernoulli",
    "Binomial",
    "Discrete",
    "DiscreteUniform",
    "Empirical",
    "Exponential",
    "Geometric",
    "NegativeBinomial",
    "Normal",
    "Pareto",
    "PointMass",
    "Poisson",
    "Uniform",
]
