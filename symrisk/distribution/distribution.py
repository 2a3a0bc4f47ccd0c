"""`Distribution`: its constructors from formulas, and the calculus of a single variable."""

import operator
from collections.abc import Callable
from typing import Any, ClassVar

import sympy as sp

from symrisk.convex.arc import V
from symrisk.convex.recipe import Call, Recipe, formula_call, interval_of
from symrisk.distribution import calculus, lifted, sources, transforms
from symrisk.distribution.law import Law
from symrisk.distribution.quantities import Quantities
from symrisk.errors import InvalidInputError
from symrisk.symbolic import exact
from symrisk.symbolic.context import Context, symbols_of
from symrisk.symbolic.decide import resolve, sign_of
from symrisk.symbolic.signs import NEGATIVE, ZERO


class Distribution(Quantities):
    """The law of a loss X. Make one with a family such as `sr.Normal`, or from a formula with `from_cdf` and its like.

    Every method takes numbers, symbols or text and returns an exact SymPy expression. A formula in a symbolic level
    holds for 0 < p < 1, and `tail=q` stands for the level 1 - q.

    >>> import symrisk as sr
    >>> sr.Exponential("lam").superquantile("p")
    (1 - log(1 - p))/lam
    """

    __array_ufunc__: ClassVar[None] = None  # a NumPy number on the left then leaves the product to this class

    def __init__(self) -> None:
        raise TypeError(
            "make a Distribution with a family, such as Normal(0, 1), or with Distribution.from_cdf and its like"
        )

    @classmethod
    def _from(
        cls, name: str, what: str, source: Callable[..., Law], expr: Any, x: Any, given: Any, **intervals: Any
    ) -> "Distribution":
        call, conditions = formula_call(getattr(cls, name), f"Distribution.{name}", expr, x, what, given, **intervals)

        def build(ctx: Context) -> Law:
            return source(*call.args, *(end for key in intervals for end in interval_of(call, key, ctx)), ctx)

        return cls._made(call, build, conditions)._checked()

    @classmethod
    def from_cdf(cls, expr: Any, x: Any, *, given: Any = ()) -> "Distribution":
        """The law with this distribution function, which must rise from 0 to 1 along the whole line; (1.1)."""
        return cls._from("from_cdf", "the distribution function", sources.from_cdf, expr, x, given)

    @classmethod
    def from_density(cls, expr: Any, x: Any, support: Any = None, *, given: Any = ()) -> "Distribution":
        """The law with this density on `support`, an interval or a pair that is the whole line by default; (3.31)."""
        return cls._from("from_density", "the density", sources.from_density, expr, x, given, support=support)

    @classmethod
    def from_quantile(cls, expr: Any, p: Any, *, given: Any = ()) -> "Distribution":
        """The law with this nondecreasing quantile function on (0, 1); (1.2)."""
        return cls._from("from_quantile", "the quantile function", sources.from_quantile, expr, p, given)

    @classmethod
    def from_superexpectation(cls, expr: Any, x: Any, *, given: Any = ()) -> "Distribution":
        """The law with this superexpectation, which must be convex and satisfy (3.17)."""
        return cls._from("from_superexpectation", "the superexpectation", sources.from_superexpectation, expr, x, given)

    @classmethod
    def from_conjugate_superexpectation(cls, expr: Any, p: Any, *, given: Any = ()) -> "Distribution":
        """The law with this conjugate superexpectation on (0, 1), which must be as in Theorem 2."""
        return cls._from("from_conjugate_superexpectation", "the conjugate", sources.from_conjugate, expr, p, given)

    @classmethod
    def from_superquantile(cls, expr: Any, p: Any, *, given: Any = ()) -> "Distribution":
        """The law with this superquantile function on (0, 1), which must satisfy (3.21)."""
        return cls._from("from_superquantile", "the superquantile", sources.from_superquantile, expr, p, given)

    @classmethod
    def from_sympy(cls, rv: Any) -> "Distribution":
        """The law of a `sympy.stats` variable, or of a formula in such variables."""
        return READERS["sympy"](rv)

    @classmethod
    def from_scipy(cls, frozen: Any) -> "Distribution":
        """The law of a `scipy.stats` distribution with its parameters given, such as `gamma(2, scale=3)`."""
        return READERS["scipy"](frozen)

    def _affine(self, function: Callable, template: str, value: Any) -> "Distribution":
        if isinstance(value, Distribution):
            raise TypeError(
                "two distributions say nothing of how their variables depend on each other; "
                "use sr.independent_sum(X, Y) or sr.comonotone_sum(X, Y)"
            )
        if isinstance(value, Recipe):
            return NotImplemented
        number = self._finite(value, "a factor or a shift", suspect=True)

        def build(ctx: Context) -> Law:
            return calculus.affine(self._under(ctx), *AFFINE[function](resolve(number, ctx)))

        return self._made(Call(function, template, (self, number)), build)

    def __add__(self, shift: Any) -> "Distribution":
        return self._affine(operator.add, "{0} + {1}", shift)

    def __sub__(self, shift: Any) -> "Distribution":
        return self._affine(operator.sub, "{0} - {1}", shift)

    def __rsub__(self, shift: Any) -> "Distribution":
        return self._affine(Distribution.__rsub__, "{1} - {0}", shift)

    def __mul__(self, factor: Any) -> "Distribution":
        return self._affine(operator.mul, "{1}*{0}", factor)

    def __truediv__(self, divisor: Any) -> "Distribution":
        made = self._affine(operator.truediv, "{0}/{1}", divisor)
        if made is NotImplemented:
            return made
        number = made._call.args[1]
        if sign_of(number, self._ctx) == ZERO:
            raise InvalidInputError(f"cannot divide a distribution by {divisor}")
        return self._made(made._call, made._build, [sp.Ne(number, 0, evaluate=False)])

    def __neg__(self) -> "Distribution":
        return self._made(Call(operator.neg, "-{0}", (self,)), (self * -1)._under)

    __radd__ = __add__
    __rmul__ = __mul__

    def transform(self, g: Any, x: Any) -> "Distribution":
        """The law of g(X), for a piecewise monotone formula g in x."""
        g, x = exact.formula(g, x, "the transform", self.free_symbols)
        call = Call(Distribution.transform, "{0}.transform({rest})", (self, g, x), bound=x)
        return self._made(
            call, lambda ctx: transforms.transform(self._under(ctx), ctx.reduce(g.xreplace({x: V})))
        )._checked()

    def _within(
        self, name: str, operation: Callable[[Law, sp.Expr, sp.Expr], Law], low: Any, high: Any
    ) -> "Distribution":
        options = {
            key: self._exact(end, key, suspect=True) for key, end in (("low", low), ("high", high)) if end is not None
        }
        ends = options.get("low", -sp.oo), options.get("high", sp.oo)
        if (
            ends[0] == sp.oo
            or ends[1] == -sp.oo
            or len(options) == 2
            and sign_of(ends[1] - ends[0], self._ctx) == NEGATIVE
        ):
            raise InvalidInputError(
                f"{name} needs low <= high with a finite point between them, not {ends[0]} and {ends[1]}"
            )
        made = self._derived(
            name, lambda ctx: operation(self._under(ctx), *(resolve(end, ctx) for end in ends)), **options
        )
        ordered = [sp.Le(*ends, evaluate=False)] if all(end not in (sp.oo, -sp.oo) for end in ends) else []
        return self._made(made._call, made._build, ordered)._checked()

    def truncate(self, low: Any = None, high: Any = None) -> "Distribution":
        """The law of X given low <= X <= high."""
        return self._within("truncate", calculus.truncate, low, high)

    def clip(self, low: Any = None, high: Any = None) -> "Distribution":
        """The law of min(max(X, low), high), which has atoms at the two ends."""
        return self._within("clip", calculus.clip, low, high)

    def upper_tail(self, p: Any = None, *, tail: Any = None) -> "Distribution":
        """The p-tail distribution of (1.5), whose mean is the superquantile."""
        level = self._level(p, tail)
        if sign_of(1 - level, self._ctx) == ZERO:
            raise InvalidInputError("the upper tail needs a level below 1: the tail beyond 1 has no mass")
        made = self._derived(
            "upper_tail", lambda ctx: calculus.upper_tail(self._under(ctx), resolve(level, ctx)), level
        )
        return self._made(made._call, made._build, [sp.Gt(level, 0), sp.Lt(level, 1)] if symbols_of(level) else [])

    def hardy_littlewood(self, *, order: Any = 1) -> "Distribution":
        """The law whose quantiles are the superquantiles of that order, (4.3)."""
        n, _ = self._order(order)
        made = self._derived(
            "hardy_littlewood", lambda ctx: lifted.hardy_littlewood(self._under(ctx), ctx.reduce(n)), order=n
        )
        return self._made(made._call, made._build, [sp.Gt(n, 0, evaluate=False)] if symbols_of(n) else [])._checked()

    def order_statistic(self, k: Any, n: Any) -> "Distribution":
        """The law of the k-th smallest of n independent copies of X."""
        k, n = self._finite(k, "k"), self._finite(n, "n")
        if any(not symbols_of(v) and not v.is_Integer for v in (k, n)) or NEGATIVE in (
            sign_of(k - 1, self._ctx),
            sign_of(n - k, self._ctx),
        ):
            raise InvalidInputError(f"an order statistic needs whole numbers with 1 <= k <= n, not k = {k} and n = {n}")
        made = self._derived(
            "order_statistic",
            lambda ctx: calculus.order_statistic(self._under(ctx), *(resolve(v, ctx) for v in (k, n))),
            k,
            n,
        )
        return self._made(made._call, made._build, [sp.Ge(k, 1, evaluate=False), sp.Ge(n, k, evaluate=False)])


AFFINE: dict[Callable, Callable[..., tuple[sp.Expr, sp.Expr]]] = {
    operator.add: lambda c: (sp.S.One, c),
    operator.sub: lambda c: (sp.S.One, -c),
    Distribution.__rsub__: lambda c: (sp.S.NegativeOne, c),
    operator.mul: lambda c: (c, sp.S.Zero),
    operator.truediv: lambda c: (1 / c, sp.S.Zero),
    operator.neg: lambda: (sp.S.NegativeOne, sp.S.Zero),
}
"""The factor and the shift that each operator makes of its number."""
READERS: dict[str, Callable[[Any], Distribution]] = {}
"""The readers of other libraries' distributions. They need the catalogue, so `interop` enters them here."""


def distribution(value: Any, name: str = "the argument") -> Distribution:
    """`value`, which has to be a distribution."""
    if not isinstance(value, Distribution):
        raise InvalidInputError(f"{name} must be a Distribution, such as Normal(0, 1), not {value!r}")
    return value
