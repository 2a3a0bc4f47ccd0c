"""`SpectralRisk`: the mixed superquantiles that follow (1.10), in each of the three ways to write one."""

from collections.abc import Callable
from typing import Any

import sympy as sp

from symrisk.convex.arc import T
from symrisk.convex.recipe import Call, Recipe, context_of, formula_call
from symrisk.convex.view import View
from symrisk.distribution import higher
from symrisk.distribution.distribution import Distribution, distribution
from symrisk.errors import InvalidInputError
from symrisk.families import PointMass
from symrisk.families.declare import Domain
from symrisk.risk import distortion
from symrisk.risk.distortion import ONE, ZERO, Distortion
from symrisk.special import Phi, Phi_inv
from symrisk.symbolic.cases import by_cases
from symrisk.symbolic.context import NOTHING, Context, symbols_of
from symrisk.symbolic.decide import resolve, sign_of
from symrisk.symbolic.exact import finite
from symrisk.symbolic.pieces import Piece
from symrisk.symbolic.signs import NEGATIVE, OF_RELATION, POSITIVE

_AT_LEAST = (True, False)


class SpectralRisk(Recipe[Distortion]):
    """A coherent, comonotonic measure of risk. Call it on a distribution.

    It is the integral of the quantiles against a spectrum, the mean under a distortion of the survival function, and
    a mixture of superquantiles. It can be made from any of the three, and read as any of them.

    >>> import symrisk as sr
    >>> sr.SpectralRisk.wang("a")(sr.Normal("mu", "sigma"))
    a*sigma + mu
    """

    def __init__(self) -> None:
        raise TypeError("make a SpectralRisk with SpectralRisk.from_spectrum, SpectralRisk.wang and their like")

    @classmethod
    def _from(cls, source: Callable[..., Distortion], what: str, expr: Any, x: Any, given: Any) -> "SpectralRisk":
        name = source.__name__
        call, conditions = formula_call(getattr(cls, name), f"SpectralRisk.{name}", expr, x, what, given)
        return cls._made(call, lambda ctx: source(*call.args, ctx), conditions)._checked()

    @classmethod
    def from_spectrum(cls, phi: Any, s: Any, *, given: Any = ()) -> "SpectralRisk":
        """The integral of Q(s)*phi(s) over (0, 1); phi must be nonnegative and nondecreasing, with the integral 1."""
        return cls._from(distortion.from_spectrum, "the spectrum", phi, s, given)

    @classmethod
    def from_distortion(cls, g: Any, u: Any, *, given: Any = ()) -> "SpectralRisk":
        """The mean under the survival function g(P(X > x)); g must be concave and rise to 1. g(0+) weighs sup X."""
        return cls._from(distortion.from_distortion, "the distortion", g, u, given)

    @classmethod
    def from_mixing(cls, law: Distribution) -> "SpectralRisk":
        """The mean of the superquantile at a random level, whose `law` lies in [0, 1]. Mass at 1 weighs sup X."""
        call = Call(cls.from_mixing, "SpectralRisk.from_mixing({args})", (distribution(law, "the mixing law"),))
        return cls._made(call, lambda ctx: distortion.from_mixing(law._under(ctx)))._checked()

    @classmethod
    def superquantile(cls, p: Any = None, *, order: Any = 1, tail: Any = None) -> "SpectralRisk":
        """The superquantile of an order of at least 1. A symbolic level lies strictly between 0 and 1."""
        reader = PointMass(0)
        level, (n, _) = reader._level(p, tail), reader._order(order)
        if sign_of(n - 1, NOTHING) == NEGATIVE:
            raise InvalidInputError(f"the order must be at least 1, not {order}: the quantile is not coherent")

        def build(ctx: Context) -> Distortion:
            mass = resolve(1 - level, ctx)
            rising = [Piece(ZERO, mass, higher.distortion(ctx.reduce(n), T, mass))] if mass != 0 else []
            return Distortion(rising + ([Piece(mass, ONE, ONE)] if mass != 1 else []), ctx)

        conditions = Domain(0, 1).conditions(level, {}) if symbols_of(level) else []
        call = Call(cls.superquantile, "SpectralRisk.superquantile({args})", (level,), (("order", n),) * (n != 1))
        return cls._made(call, build, conditions + Domain(1, closed=_AT_LEAST).conditions(n, {}))

    @classmethod
    def _named(
        cls, name: str, parameter: str, raw: Any, domain: Domain, formula: Callable[[sp.Expr], sp.Expr]
    ) -> "SpectralRisk":
        value = finite(raw, label := f"the parameter {parameter} of SpectralRisk.{name}", suspect=True)
        conditions = domain.conditions(value, {})
        if not all(sign_of(c.lhs - c.rhs, NOTHING) & OF_RELATION[c.rel_op] for c in conditions):
            raise InvalidInputError(f"{label} must be {domain}, not {raw}")
        call = Call(getattr(cls, name), f"SpectralRisk.{name}({{args}})", (value,))
        return cls._made(
            call, lambda ctx: Distortion([Piece(ZERO, ONE, formula(resolve(value, ctx)))], ctx), conditions
        )

    @classmethod
    def wang(cls, shift: Any) -> "SpectralRisk":
        """Wang's transform, g(u) = Phi(Phi_inv(u) + shift), for shift >= 0."""
        return cls._named("wang", "shift", shift, Domain(0, closed=_AT_LEAST), lambda a: Phi(Phi_inv(T) + a))

    @classmethod
    def proportional_hazard(cls, r: Any) -> "SpectralRisk":
        """g(u) = u**r, for 0 < r <= 1."""
        return cls._named("proportional_hazard", "r", r, Domain(0, 1, closed=(False, True)), lambda r: T**r)

    @classmethod
    def dual_power(cls, n: Any) -> "SpectralRisk":
        """g(u) = 1 - (1 - u)**n, for n >= 1: the mean of the largest of n independent copies."""
        return cls._named("dual_power", "n", n, Domain(1, closed=_AT_LEAST), lambda n: 1 - (1 - T) ** n)

    @classmethod
    def exponential(cls, k: Any) -> "SpectralRisk":
        """The spectrum proportional to exp(k*s), for k > 0. At k = 0 it is the mean."""
        domain = Domain(0, closed=(not symbols_of(finite(k, "the parameter k of SpectralRisk.exponential")), False))
        return cls._named(
            "exponential", "k", k, domain, lambda k: T if k == 0 else (1 - sp.exp(-k * T)) / (1 - sp.exp(-k))
        )

    def __call__(self, X: Distribution) -> sp.Expr:
        """The risk of the loss X. It may be infinite."""
        ctx = context_of([*self.conditions, *distribution(X, "the argument of a SpectralRisk").conditions])
        return by_cases(lambda ctx: self._under(ctx).risk(X._under(ctx)), ctx)

    def _read(self, view: Callable[[Distortion], View], point: Any, name: str) -> sp.Expr:
        value = self._finite(point, name, suspect=True)
        gaps = [sign_of(gap, self._ctx) for gap in (value, 1 - value)]
        if NEGATIVE in gaps or symbols_of(value) and not all(gap & POSITIVE for gap in gaps):
            raise InvalidInputError(f"{name} must be from 0 to 1, not {point}")

        def read(own: Distortion, at: sp.Expr) -> sp.Expr:
            return view(own)(at, own.ctx.assume(at, POSITIVE).assume(1 - at, POSITIVE) if symbols_of(at) else None)

        return self._ask(read, value)

    def spectrum(self, s: Any) -> sp.Expr:
        """The weight of the quantile at the level s. Its integral is 1 less the weight of sup X, if that has any."""
        return self._read(lambda own: own.spectrum, s, "the level s")

    def distortion(self, u: Any) -> sp.Expr:
        """g(u). A formula in a symbol holds for 0 < u < 1."""
        return self._read(lambda own: own.view, u, "the probability u")

    def mixing(self) -> Distribution:
        """The law on [0, 1] of the level, in the mixture of superquantiles that this measure is."""
        return self._derived("mixing", lambda ctx: self._under(ctx).mixing(), kind=Distribution)
