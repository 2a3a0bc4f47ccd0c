"""`Distribution.from_sympy`: read the family and the parameters of a `sympy.stats` variable, or else its density."""

import sys
from collections.abc import Callable
from typing import Any

import sympy as sp

from symrisk import families as f
from symrisk.convex.arc import T
from symrisk.convex.recipe import Call
from symrisk.distribution.atoms import K, law_of_masses
from symrisk.distribution.combine import maximum, minimum
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.sources import density_parts
from symrisk.errors import InvalidInputError
from symrisk.families.sums import independent_sum
from symrisk.interop.location import moved
from symrisk.special import summation
from symrisk.symbolic.algebra import linear
from symrisk.symbolic.context import NOTHING
from symrisk.symbolic.exact import exact
from symrisk.symbolic.pieces import pieces
from symrisk.symbolic.sums import closed_sum
from symrisk.symbolic.validate import agree, where_negative


def _binomial(n: sp.Expr, p: sp.Expr, success: sp.Expr, failure: sp.Expr) -> Distribution:
    count = f.Bernoulli(p) if n == 1 else f.Binomial(n, p)
    return moved(count, n * failure, success - failure)


KNOWN: dict[str, Callable[..., Distribution]] = {
    "Arcsin": f.Arcsine,
    "Bernoulli": lambda p, success, failure: _binomial(sp.S.One, p, success, failure),
    "Beta": f.Beta,
    "BetaPrime": f.BetaPrime,
    "Binomial": _binomial,
    "BoundedPareto": lambda alpha, left, right: f.Pareto(alpha, left).truncate(high=right),
    "Cauchy": f.Cauchy,
    "Chi": f.Chi,
    "ChiSquared": f.ChiSquared,
    "Dagum": lambda p, a, b: f.Dagum(a, p, b),
    "Die": lambda sides: f.DiscreteUniform(1, sides),
    "ExGaussian": lambda mean, std, rate: independent_sum(f.Normal(mean, std), f.Exponential(rate)),
    "Exponential": f.Exponential,
    "FDistribution": f.FisherF,
    "FisherZ": lambda d1, d2: _image(f.FisherF(d1, d2), lambda x: sp.log(x) / 2),
    "Frechet": lambda a, s, m: moved(f.Frechet(a, s), m),
    "Gamma": f.Gamma,
    "GammaInverse": f.InverseGamma,
    "GaussianInverse": f.InverseGaussian,
    "Geometric": f.Geometric,
    "Gompertz": lambda b, eta: f.Gompertz(eta, 1 / b),
    "Gumbel": lambda beta, mu, of_minimum: -f.Gumbel(-mu, beta) if of_minimum else f.Gumbel(mu, beta),
    "Kumaraswamy": f.Kumaraswamy,
    "Laplace": f.Laplace,
    "Levy": lambda mu, c: moved(f.InverseGamma(sp.S.Half, c / 2), mu),
    "LogCauchy": lambda mu, sigma: _image(f.Cauchy(mu, sigma), sp.exp),
    "LogLogistic": lambda alpha, beta: f.LogLogistic(beta, alpha),
    "LogNormal": f.LogNormal,
    "Logistic": f.Logistic,
    "LogitNormal": lambda mu, s: _image(f.Normal(mu, s), lambda x: 1 / (1 + sp.exp(-x))),
    "Lomax": f.Lomax,
    "Maxwell": f.Maxwell,
    "Nakagami": lambda mu, omega: f.GeneralizedGamma(mu, 2, sp.sqrt(omega / mu)),
    "NegativeBinomial": f.NegativeBinomial,
    "Normal": f.Normal,
    "Pareto": lambda xm, alpha: f.Pareto(alpha, xm),
    "Poisson": f.Poisson,
    "PowerFunction": lambda alpha, a, b: moved(f.Beta(alpha, 1), a, b - a),
    "Rayleigh": f.Rayleigh,
    "Skellam": lambda mu1, mu2: independent_sum(f.Poisson(mu1), -f.Poisson(mu2)),
    "StudentT": f.StudentT,
    "Triangular": lambda a, b, c: f.Triangular(a, c, b),
    "Uniform": f.Uniform,
    "UniformSum": lambda n: independent_sum(*[f.Uniform()] * _count(n)),
    "Weibull": lambda alpha, beta: f.Weibull(beta, alpha),
    "WignerSemicircle": lambda radius: moved(f.Beta("3/2", "3/2"), -radius, 2 * radius),
}
"""By the name of SymPy's class, less "Distribution": the law with that class's arguments."""

_OF_SEVERAL = {sp.Add: independent_sum, sp.Max: maximum, sp.Min: minimum}


def from_sympy(rv: Any) -> Distribution:
    """`sympy.stats` is not imported: whoever has such a variable has done that."""
    stats: Any = sys.modules.get("sympy.stats")
    variables = set() if stats is None or not isinstance(rv, sp.Expr) else set(stats.random_symbols(rv))
    if not variables:
        raise InvalidInputError(f"from_sympy needs a sympy.stats variable, such as Normal('X', 0, 1), not {rv!r}")
    if rv in variables:
        return _variable(rv, stats)
    if len(variables) == 1:
        (variable,) = variables
        return _image(_variable(variable, stats), lambda x: rv.xreplace({variable: x}))
    spaces = {variable.pspace for variable in variables}
    if len(spaces) < len(variables) or not all(hasattr(space, "distribution") for space in spaces):
        raise InvalidInputError(f"the variables of {rv} are joint or conditioned, so they may not be independent")
    constant, rest = rv.as_independent(*variables, as_Add=rv.is_Add)
    if rest != rv and (rv.is_Add or rv.is_Mul):
        return from_sympy(rest) + constant if rv.is_Add else from_sympy(rest) * constant
    groups: dict[frozenset, list[sp.Expr]] = {}
    for arg in rv.args:
        groups.setdefault(frozenset(stats.random_symbols(arg)), []).append(arg)
    if rv.func in _OF_SEVERAL and sum(map(len, groups)) == len(variables):
        parts = ((own, rv.func(*args)) for own, args in groups.items())
        return _OF_SEVERAL[rv.func](*(from_sympy(part) if own else f.PointMass(part) for own, part in parts))
    raise InvalidInputError(
        f"a formula in several random variables must be a sum, a maximum or a minimum of independent parts, not {rv}"
    )


def _variable(rv: Any, stats: Any) -> Distribution:
    space = rv.pspace
    law: Any = getattr(space, "distribution", None)
    if law is not None and (any(stats.random_symbols(arg) for arg in law.args) or "Compound" in type(space).__name__):
        raise InvalidInputError(f"the parameters of {rv} must not be random themselves")
    name = type(law).__name__.removesuffix("Distribution")
    if name in KNOWN and type(law).__module__.startswith("sympy.stats"):
        return KNOWN[name](
            *(exact(arg, f"a parameter of {rv}") if isinstance(arg, sp.Expr) else arg for arg in law.args)
        )
    if space.is_Finite:
        masses = stats.density(rv)
        if not isinstance(masses := getattr(masses, "dict", masses), dict | sp.Dict):
            raise InvalidInputError(f"the number of values of {rv} must not be symbolic")
        return f.Discrete(dict(masses.items()))
    if law is None and hasattr(space.domain, "fulldomain") and len(space.symbols) == 1 and space.is_Continuous:
        x = _unused(space.density.free_symbols)
        density = space.pdf.replace(sp.Integral, _normaliser).xreplace({rv.symbol: x})
        return Distribution.from_density(density * _inside(space.domain.set, x), x)
    support = getattr(law, "set", None)
    x = _unused(getattr(law, "free_symbols", set()))
    if space.is_Continuous and isinstance(support, sp.Interval):
        return Distribution.from_density(law.pdf(x), x, (support.start, support.end))
    if support in (sp.S.Naturals, sp.S.Naturals0):
        return _on_naturals(_mass(law, x), x, support.inf)
    raise InvalidInputError(f"{rv} must be one real variable on an interval, a finite set or the natural numbers")


def _mass(law: Any, x: sp.Symbol) -> sp.Expr:
    """The probability of a natural number x. SymPy does not check a handmade one, so that is done here."""
    k = sp.Dummy("k", integer=True, positive=True)
    mass = exact(law.pdf(k), "the density").xreplace({k: x})
    if "Handmade" in type(law).__name__:
        first, claim = law.set.inf, f"that the probabilities {mass} are positive and sum to 1"
        negative = where_negative(mass.xreplace({x: T}), T, first, sp.oo, NOTHING, claim) is not None
        term = mass.xreplace({x: K})
        whole = closed_sum(term, K, first, sp.oo, NOTHING) or summation(term, K, first, sp.oo)
        if negative or law.pdf(first) == 0 or not agree(whole, sp.S.One, NOTHING, claim):
            raise InvalidInputError(f"the probabilities {mass} must be positive from {first} on, and sum to 1")
    return mass


def _on_naturals(mass: sp.Expr, x: sp.Symbol, first: sp.Expr) -> Distribution:
    call = Call(_on_naturals, "<the law with the mass {0} at each whole {1} from {2} on>", (mass, x, first), bound=x)
    return Distribution._made(call, lambda ctx: law_of_masses(ctx.reduce(mass.xreplace({x: K})), first, ctx))._checked()


def _normaliser(density: sp.Expr, limits: sp.Tuple) -> sp.Expr:
    """The probability of a condition, which SymPy leaves as an integral."""
    found = pieces(density.xreplace({limits[0]: T}), T, limits[1], limits[2], NOTHING)
    return sp.Add(*(mass for _, mass in density_parts(found, NOTHING)))


def _inside(support: sp.Set, x: sp.Symbol) -> sp.Expr:
    return sp.Piecewise((1, support.as_relational(x)), (0, True))


def _unused(taken: set[sp.Symbol] | frozenset[sp.Symbol]) -> sp.Symbol:
    name = "x"
    while name in {symbol.name for symbol in taken}:
        name += "_"
    return sp.Symbol(name)


def _image(law: Distribution, function: Callable[[sp.Expr], sp.Expr]) -> Distribution:
    x = _unused(law.free_symbols | function(sp.Dummy()).free_symbols)
    line = linear(formula := exact(function(x), "the formula"), x)
    return law.transform(formula, x) if line is None else moved(law, *line)


def _count(n: sp.Expr) -> int:
    if not n.is_Integer:
        raise InvalidInputError(f"the number of terms of UniformSum must be a whole number, not {n}")
    return int(n)
