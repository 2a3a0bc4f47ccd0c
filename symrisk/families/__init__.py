"""The catalogue. Importing a module of families is what enters them in `declare.FAMILIES`."""

from symrisk.families.bounded import Arcsine, Beta, Kumaraswamy, Triangular, Uniform
from symrisk.families.extreme import Frechet, GeneralizedExtremeValue, Gompertz, Gumbel, Weibull
from symrisk.families.finite import Discrete, Empirical, PointMass
from symrisk.families.gamma import (
    Chi,
    ChiSquared,
    Exponential,
    Gamma,
    GeneralizedGamma,
    InverseGamma,
    Maxwell,
    Rayleigh,
)
from symrisk.families.lattice import Bernoulli, Binomial, DiscreteUniform, Geometric, NegativeBinomial, Poisson
from symrisk.families.normal import HalfNormal, InverseGaussian, JohnsonSU, LogNormal, Normal
from symrisk.families.pareto import (
    BetaPrime,
    Burr,
    Dagum,
    FisherF,
    GeneralizedPareto,
    LogLaplace,
    LogLogistic,
    Lomax,
    Pareto,
)
from symrisk.families.symmetric import Cauchy, HyperbolicSecant, Laplace, Logistic, StudentT, TukeyLambda

__all__ = [
    "Arcsine",
    "Bernoulli",
    "Beta",
    "BetaPrime",
    "Binomial",
    "Burr",
    "Cauchy",
    "Chi",
    "ChiSquared",
    "Dagum",
    "Discrete",
    "DiscreteUniform",
    "Empirical",
    "Exponential",
    "FisherF",
    "Frechet",
    "Gamma",
    "GeneralizedExtremeValue",
    "GeneralizedGamma",
    "GeneralizedPareto",
    "Geometric",
    "Gompertz",
    "Gumbel",
    "HalfNormal",
    "HyperbolicSecant",
    "InverseGamma",
    "InverseGaussian",
    "JohnsonSU",
    "Kumaraswamy",
    "Laplace",
    "LogLaplace",
    "LogLogistic",
    "LogNormal",
    "Logistic",
    "Lomax",
    "Maxwell",
    "NegativeBinomial",
    "Normal",
    "Pareto",
    "PointMass",
    "Poisson",
    "Rayleigh",
    "StudentT",
    "Triangular",
    "TukeyLambda",
    "Uniform",
    "Weibull",
]
