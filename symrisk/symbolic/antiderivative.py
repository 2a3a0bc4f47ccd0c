"""Antiderivatives on an interval: the rules, the steps that lead to them, and SymPy's candidates, checked."""

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp
from sympy.simplify.fu import TR8

from symrisk.errors import UndecidedError
from symrisk.numeric.functions import BALL_FUNCTIONS
from symrisk.special import Inverse, Root, Special
from symrisk.symbolic.algebra import Fraction, Powers, coefficients, linear, multiply, product
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.context import Context, Undecided, symbols_of
from symrisk.symbolic.decide import sign_of
from symrisk.symbolic.inverse import closed_inverse
from symrisk.symbolic.limits import ABOVE, BELOW, is_infinite, limit
from symrisk.symbolic.normal import is_zero, normal, normal_factors
from symrisk.symbolic.pieces import pieces
from symrisk.symbolic.rules import RULES, is_natural, real_log
from symrisk.symbolic.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE

_MOST_STEPS = 100
_MOST_SUBSTITUTIONS = 3
_SYMPY_CALLS = 150_000
_VARIABLES = [sp.Dummy("u", real=True) for _ in range(_MOST_SUBSTITUTIONS + 4)]
_SIMPLER_WHEN_DERIVED = (sp.log, sp.atan, sp.asin, sp.acos, sp.asinh, sp.acosh, sp.Ei, sp.polylog, sp.uppergamma)


@lru_cache(maxsize=2048)
def antiderivative(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> sp.Expr | None:
    """A continuous antiderivative of a function that is smooth on (low, high), or None if none is found."""
    found = by_rules(expr, variable, low, high, ctx)
    return found if found is not None else _by_sympy(expr, variable, low, high, ctx)


@lru_cache(maxsize=2048)
def by_rules(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> sp.Expr | None:
    """As `antiderivative`, with no call of `sympy.integrate`."""
    try:
        return _Integrator(variable, low, high, ctx, [_MOST_STEPS], 0, _MOST_SUBSTITUTIONS).of(expr)
    except Undecided as question:
        if any(symbol.is_Dummy for symbol in symbols_of(question.expr)):  # no case of the parameters would settle it
            return None
        raise


def is_antiderivative(
    candidate: sp.Expr, expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context
) -> bool:
    """Whether `candidate` is real and smooth on all of (low, high), and is shown to have the derivative `expr`."""
    try:
        found = pieces(candidate, variable, low, high, ctx)
    except UndecidedError:
        return False
    inside = ctx.within(variable, low, high)
    return len(found) == 1 and found[0].formula is not sp.nan and is_zero(candidate.diff(variable) - expr, inside)


def _by_sympy(expr: sp.Expr, variable: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context) -> sp.Expr | None:
    inside = ctx.within(variable, low, high)
    if expr.has(Root, sp.Integral, Special, sp.floor):
        return None
    stand_ins = {
        s: sp.Dummy(s.name, **{"positive" if inside.has(s, POSITIVE) else "real": True}) for s in symbols_of(expr)
    }
    candidate = attempt(lambda: sp.integrate(expr.xreplace(stand_ins), stand_ins[variable], conds="none"), _SYMPY_CALLS)
    if candidate is None or candidate.has(sp.Integral, sp.I, sp.RootSum, sp.Float, sp.nan, sp.zoo):
        return None
    if any(type(node) not in BALL_FUNCTIONS for node in candidate.atoms(sp.Function)):
        return None
    candidate = candidate.xreplace({new: old for old, new in stand_ins.items()})
    candidate = candidate.replace(sp.log, lambda z: sp.log(-z if inside.has(z, NEGATIVE) else z))
    # A denominator in the parameters alone may vanish where the true antiderivative has another shape.
    poles = [node.base for node in candidate.atoms(sp.Pow) if node.exp.is_negative and not node.base.has(variable)]
    if not all(sign_of(pole, ctx) in (POSITIVE, NEGATIVE, POSITIVE | NEGATIVE) for pole in poles):
        return None
    return candidate if is_antiderivative(candidate, expr, variable, low, high, ctx) else None


def _depth(expr: sp.Expr) -> int:
    """How deeply functions are nested, and how many different ones there are."""

    def nesting(node: sp.Basic) -> int:
        return max(map(nesting, node.args), default=0) + isinstance(node, sp.Function) if symbols_of(node) else 0

    return nesting(expr) + len({type(node) for node in expr.atoms(Special)})


class _Integrator:
    """One variable on one interval. `steps` is the work left, shared with the integrators of substitutions."""

    def __init__(
        self, t: sp.Dummy, low: sp.Expr, high: sp.Expr, ctx: Context, steps: list[int], depth: int, changes: int
    ) -> None:
        self.t, self.low, self.high, self.outer = t, low, high, ctx
        self.ctx = ctx.within(t, low, high)
        self.steps, self.depth, self.changes = steps, depth, changes
        self.open: set[sp.Expr] = set()

    def moves(self, expr: sp.Expr) -> bool:
        return self.t in symbols_of(expr)

    def of(self, expr: sp.Expr) -> sp.Expr | None:
        if not self.moves(expr):
            return expr * self.t
        constant, rest = expr.as_independent(self.t, as_Add=False)
        # Over a common denominator, a sum of roots of linear functions would no longer look like one.
        if rest.is_Add and all(map(self.is_power_of_line, rest.args)) and (found := self.of_sum(rest.args)) is not None:
            return constant * found
        constant, powers = self.parts(expr)
        if not powers:
            return constant * self.t
        key = product(powers)
        if key in self.open or self.steps[0] <= 0:
            return None
        self.steps[0] -= 1
        self.open.add(key)
        try:
            found = self.of_product(powers)
        finally:
            self.open.discard(key)
        if found is None and expr.is_Add:
            return self.of_sum(expr.args)
        return None if found is None else constant * found

    def is_power_of_line(self, term: sp.Expr) -> bool:
        base, exponent = term.as_independent(self.t, as_Add=False)[1].as_base_exp()
        return base == 1 or not (exponent.is_Integer or self.moves(exponent)) and linear(base, self.t) is not None

    def parts(self, expr: sp.Expr, fully: bool = False) -> tuple[sp.Expr, Powers]:
        """The constant factor and the moving powers, with every moving exponent over the base E."""
        constant, written = normal_factors(expr, self.ctx, fully=fully)
        powers: Powers = {}
        for base, exponent in written.items():
            fixed, moving = exponent.as_independent(self.t, as_Add=True)
            if self.moves(base):
                multiply(powers, {base: exponent})
            else:
                constant *= product({base: fixed})
                multiply(powers, {sp.E: sp.expand_mul(moving * sp.log(base))})
        return constant, powers

    def of_sum(self, terms: tuple[sp.Expr, ...] | list[sp.Expr]) -> sp.Expr | None:
        total = []
        for term in terms:
            self.steps[0] += len(terms) > 8  # a long polynomial is no sign of a search gone astray
            if (found := self.of(term)) is None:
                return None
            total.append(found)
        return sp.Add(*total)

    def of_product(self, powers: Powers) -> sp.Expr | None:
        if self.ctx.has(self.t, NEGATIVE) and not all(e.is_Integer or b is sp.E for b, e in powers.items()):
            return self.substituted(powers, -self.t, free=True)
        for rule in RULES:
            if (found := rule(powers, self.t, self.ctx)) is not None:
                return found
        for step in (self.shifted, self.by_derivative, self.expanded, self.by_fractions, self.by_parts, self.changed):
            if (found := step(powers)) is not None:
                return found
        return None

    def shifted(self, powers: Powers) -> sp.Expr | None:
        """Take a linear function as the variable, where all that is not polynomial depends on it alone."""
        hard = {base for base, e in powers.items() if base is not sp.E and not is_natural(e, 6)}
        hard |= {base.args[-1] for base in powers if isinstance(base, sp.Function)}
        hard |= {node.base for node in powers.get(sp.E, sp.S.One).atoms(sp.Pow) if not is_natural(node.exp, 2)}
        hard = {part for part in hard if self.moves(part) and not isinstance(part, sp.Function)}
        lines = sorted((part for part in hard if linear(part, self.t)), key=sp.default_sort_key)
        if not lines or self.t in hard or len(hard) > 2 or all(e.is_Integer for e in powers.values()) and len(hard) > 1:
            return None
        return self.substituted(powers, lines[0], free=True)

    def expanded(self, powers: Powers) -> sp.Expr | None:
        """Multiply out the sums, one kind of kernel at a time, and products of sines and cosines."""
        sums = {base: e for base, e in powers.items() if base.is_Add and is_natural(e, 40)}
        if not sums:
            whole = product(powers)
            waves = sp.expand_mul(TR8(whole)) if whole.has(sp.sin, sp.cos) else whole
            return self.of_sum(waves.args) if waves.is_Add else None
        rest = product({base: e for base, e in powers.items() if base not in sums})
        fraction = Fraction(product(sums))
        moving = [k for k, generator in enumerate(fraction.generators) if self.moves(generator)]
        groups = fraction.collect(fraction.numerator, [k for k in moving if fraction.generators[k] != self.t])
        chosen = [k for k in moving if fraction.generators[k] != self.t]
        if len(groups) == 1:
            groups, chosen = fraction.collect(fraction.numerator, moving), moving
        below, generators = fraction.expression(fraction.denominator), fraction.generators
        terms = [
            sp.Mul(fraction.expression(c), rest, *(generators[k] ** d for k, d in zip(chosen, degrees, strict=True)))
            for degrees, c in groups.items()
        ]
        return None if len(terms) == 1 or (found := self.of_sum(terms)) is None else found / below

    def by_fractions(self, powers: Powers) -> sp.Expr | None:
        """Split the rational factor into partial fractions."""
        rational = {b: e for b, e in powers.items() if e.is_Integer and b is not sp.E and coefficients(b, self.t)}
        if not any(e < 0 for e in rational.values()) or sum(map(abs, rational.values())) > 60:
            return None
        rest = product({base: e for base, e in powers.items() if base not in rational})
        split = attempt(lambda: sp.apart(product(rational), self.t), _SYMPY_CALLS)
        if split is None or not split.is_Add:
            return None
        for term in split.args:
            for pole in self.parts(term, fully=True)[0].atoms(sp.Pow):
                if pole.exp.is_negative and sign_of(pole.base, self.outer) & ~(POSITIVE | NEGATIVE):
                    raise Undecided(pole.base, sign_of(pole.base, self.outer))
        return self.of_sum([term * rest for term in split.args])

    def by_parts(self, powers: Powers) -> sp.Expr | None:
        for base, exponent in powers.items():
            simpler = (
                isinstance(base, _SIMPLER_WHEN_DERIVED) or isinstance(base, Special) and not isinstance(base, Inverse)
            )
            if simpler and is_natural(exponent):
                other = self.of(product({b: e for b, e in powers.items() if b != base}))
                rest = None if other is None else self.of(other * (base**exponent).diff(self.t))
                if rest is not None:
                    return other * base**exponent - rest
        return None

    def kernels(self, powers: Powers) -> Iterator[sp.Expr]:
        """What might serve as a new variable, outermost first."""
        seen = {self.t}
        for node in sp.preorder_traversal(product(powers)):
            if isinstance(node, sp.Expr) and self.moves(node) and not node.is_Mul:
                found = [node] if not node.is_Pow or node.base == self.t else []
                if isinstance(node, sp.exp):
                    found = [g for g in Fraction(node).generators if self.moves(g)][:1]
                elif node.is_Pow and node.exp.is_Rational and node.exp.q > 1:
                    found = [node.base ** sp.Rational(1, node.exp.q)]
                for kernel in found:
                    if kernel not in seen and not linear(kernel, self.t):
                        seen.add(kernel)
                        yield kernel

    def by_derivative(self, powers: Powers) -> sp.Expr | None:
        """f(u)*u', for a function u whose derivative is no simpler than itself."""
        for base, exponent in powers.items():
            if base != self.t and base is not sp.E and not self.moves(exponent) and not linear(base, self.t):
                slope = base.diff(self.t)
                ratio = normal(product({b: e for b, e in powers.items() if b != base}) / slope, self.ctx)
                if slope != 0 and not self.moves(ratio):
                    if exponent == -1:
                        return None if (logarithm := real_log(base, self.ctx)) is None else ratio * logarithm
                    if not self.ctx.sign(exponent + 1) & ~(POSITIVE | NEGATIVE):
                        return ratio * base ** (exponent + 1) / (exponent + 1)
        return None

    def changed(self, powers: Powers) -> sp.Expr | None:
        for kernel in list(self.kernels(powers))[:6] if self.changes else ():
            if (found := self.substituted(powers, kernel, free=False)) is not None:
                return found
        return None

    def substituted(self, powers: Powers, kernel: sp.Expr, free: bool) -> sp.Expr | None:
        """Integrate in the variable `kernel`. A linear change is `free`: it does not count towards the limit."""
        if self.depth == len(_VARIABLES):
            return None
        u, slope = _VARIABLES[self.depth], kernel.diff(self.t)
        direction = sign_of(slope, self.ctx, 0)
        integrand = normal(product(powers) / slope, self.ctx)
        if direction in NONNEGATIVE or direction in NONPOSITIVE:
            try:
                ends = [
                    limit(kernel, self.t, end, side, self.outer)
                    for end, side in ((self.low, ABOVE), (self.high, BELOW))
                ]
            except UndecidedError:
                return None
            low, high = (
                e if is_infinite(e) else normal(e, self.outer) for e in ends[:: 1 if direction in NONNEGATIVE else -1]
            )
            back = closed_inverse(kernel, self.t, self.low, self.high, u, self.outer)
            integrand = integrand.xreplace({kernel: u})
            integrand = integrand.subs(kernel, u) if back is None else integrand.xreplace({self.t: back})
        else:
            low, high = sp.S.Zero if self.ctx.has(kernel, NONNEGATIVE) else -sp.oo, sp.oo
            integrand = integrand.subs(kernel, u)
        if self.moves(integrand):
            return None
        if not free and _depth(normal(integrand, self.outer.within(u, low, high))) > _depth(product(powers)):
            return None  # the change only buried the variable deeper
        inner = _Integrator(u, low, high, self.outer, self.steps, self.depth + 1, self.changes - (not free))
        found = inner.of(integrand)
        return None if found is None else found.xreplace({u: kernel})
