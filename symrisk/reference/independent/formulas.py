"""A SymPy formula as a function on mpmath numbers. Each step that loses bits is done again with more."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TypeAlias

import sympy as sp
from mpmath.libmp import NoConvergence, to_rational

from symrisk.reference.independent.functions import beta_part, beta_ratio, gamma_ratio
from symrisk.reference.independent.machine import MOST_SPARE_BITS, Machine, Number, Real, Unreached
from symrisk.reference.independent.solvers import Quadrature, log_ratio, solve
from symrisk.special import Entry, Inverse, Position, Probability, Root, Special

Scope: TypeAlias = Mapping[sp.Symbol, Number]
Program: TypeAlias = Callable[[Scope], Real]

_CONSTANTS = {sp.pi: "pi", sp.E: "e", sp.EulerGamma: "euler", sp.Catalan: "catalan", sp.GoldenRatio: "phi"}
_CONSTANTS |= {sp.oo: "inf", -sp.oo: "ninf"}
_RENAMED = {"Abs": "fabs", "ceiling": "ceil", "large_gamma": "gamma", "polygamma": "psi", "uppergamma": "gammainc"}
_TOUCHY_AT_ONE = (sp.log, sp.asin, sp.acos, sp.acosh, sp.atanh, sp.erfinv, sp.polylog)
_PERIODIC = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)
_EXPONENTIAL = (sp.exp, sp.sinh, sp.cosh, sp.sech, sp.csch, sp.erf, sp.erfc, sp.tanh)
_HUGE = 400
"""Past 2**_HUGE an exponent counts as infinite."""
_SPARE_BITS_OF_ARITHMETIC = 2**20
_COMPARISONS = {"<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1), "==": (0,), "!=": (-1, 1)}


class Formulas:
    """The compiler for one machine."""

    def __init__(self, machine: Machine) -> None:
        self.machine, self.mp = machine, machine.mp
        self.quadrature = Quadrature(machine)
        self._programs: dict[sp.Basic, Program] = {}

    def number(self, expr: sp.Expr, scope: Scope | None = None) -> Number:
        """The value of a formula, at whatever precision it is asked for."""
        program, known = self(expr), {}

        def value() -> Real:
            if self.mp.prec not in known:
                known[self.mp.prec] = program(scope or {})
            return known[self.mp.prec]

        return value

    def __call__(self, expr: sp.Basic) -> Program:
        if expr not in self._programs:
            self._programs[expr] = self._compiled(expr)
        return self._programs[expr]

    def _compiled(self, expr: sp.Basic) -> Program:
        if expr.is_Symbol:
            return lambda scope: scope[expr]()
        program = self._node(expr)
        if expr.free_symbols:
            return program
        known: dict[int, Real] = {}

        def constant(scope: Scope) -> Real:
            if self.mp.prec not in known:
                known[self.mp.prec] = program(scope)
            return known[self.mp.prec]

        return constant

    def _node(self, expr: sp.Basic) -> Program:
        mp = self.mp
        if expr.is_Rational:
            return lambda scope: mp.mpf(expr.p) / expr.q
        if expr in _CONSTANTS:
            return lambda scope: +getattr(mp, _CONSTANTS[expr])
        if expr.is_Add:
            return self._sum(expr)
        if expr.is_Mul:
            factors = list(map(self, expr.args))
            return self._counted(lambda scope: mp.fprod([factor(scope) for factor in factors]), len(factors))
        if expr.is_Pow:
            return self._power(*expr.args)
        if isinstance(expr, Special):
            return self._special(expr)
        if isinstance(expr, Root):
            return self._root(*expr.args)
        if isinstance(expr, sp.Integral | sp.Sum) and len(expr.limits) == 1:
            return (self._integral if isinstance(expr, sp.Integral) else self._series)(expr.function, *expr.limits[0])
        if isinstance(expr, sp.Piecewise):
            branches = [(self(value), self._condition(condition)) for value, condition in expr.args]
            return lambda scope: next((value(scope) for value, holds in branches if holds(scope)), mp.nan)
        if isinstance(expr, sp.Max | sp.Min):
            parts, choose = list(map(self, expr.args)), max if isinstance(expr, sp.Max) else min
            return lambda scope: choose(part(scope) for part in parts)
        if isinstance(expr, sp.CRootOf) and expr.is_real:
            return lambda scope: mp.make_mpf(expr.eval_approx(mp.dps + 5)._mpf_)
        return self._function(expr)

    def _counted(self, program: Program, work: int) -> Program:
        def run(scope: Scope) -> Real:
            self.machine.spend(work)
            return program(scope)

        return run

    def _sum(self, expr: sp.Add) -> Program:
        """Each F in c - c*F is turned into its complement, where that removes the constant."""
        constant, rest = expr.as_coeff_Add()
        turned = [term.as_coeff_Mul() for term in sp.Add.make_args(rest)]
        turned = [(c, f) for c, f in turned if isinstance(f, Probability) and c * constant < 0]
        if turned and sum(c for c, _ in turned) == -constant:
            return self(expr - sum(c * f for c, f in turned) - constant - sum(c * f.complement() for c, f in turned))
        if abs(constant) == 1 and isinstance(power := -constant * rest, sp.exp):
            exponent = self(power.args[0])
            return lambda scope: -int(constant) * self.mp.expm1(self._bounded(exponent(scope)))
        terms = list(map(self, expr.args))
        cheap = not expr.atoms(sp.Function, Root, sp.Integral) and all(p.exp.is_Integer for p in expr.atoms(sp.Pow))
        spare = _SPARE_BITS_OF_ARITHMETIC if cheap and len(terms) == 2 and expr.free_symbols else MOST_SPARE_BITS

        def parts(scope: Scope) -> list[Real]:
            self.machine.spend(2 + len(terms))
            return [term(scope) for term in terms]

        return lambda scope: self.machine.total(lambda: parts(scope), spare)

    def _bounded(self, exponent: Real) -> Real:
        return exponent if self.mp.mag(exponent) < _HUGE else self.mp.sign(exponent) * self.mp.inf

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Program:
        mp, below, above = self.mp, self(base), self(exponent)

        def attempt(scope: Scope) -> tuple[Real, Real]:
            self.machine.spend(2 if exponent.is_Integer else 15)
            a, b = below(scope), self._bounded(above(scope))
            if a == 0 and b < 0:
                return mp.inf, 0
            return self._real(a**b), mp.mag(b) if mp.isfinite(b) else 0

        return lambda scope: self.machine.steadied(lambda: attempt(scope))[0]

    def _real(self, value: Real) -> Real:
        if abs(self.mp.im(value)) > self.machine.epsilon * abs(self.mp.re(value)):
            raise Unreached("a formula of the law is not real at a point where it is needed")
        return self.mp.mpf(self.mp.re(value))

    def _function(self, expr: sp.Basic) -> Program:
        mp, name = self.mp, type(expr).__name__
        function = getattr(mp, _RENAMED.get(name, name.lower()), None)
        if isinstance(expr, sp.lowergamma):
            return self(sp.gamma(expr.args[0]) - sp.uppergamma(*expr.args))
        if function is None or not isinstance(expr, sp.Function) or isinstance(expr, sp.hyper):
            raise Unreached(f"the law's formula holds {name}, which mpmath is not asked to evaluate")
        parts = list(map(self, expr.args))

        def attempt(scope: Scope) -> tuple[Real, Real]:
            self.machine.spend(15)
            *first, z = (part(scope) for part in parts)
            z = self._bounded(z) if isinstance(expr, _EXPONENTIAL) else z
            try:
                value = self._real(function(*first, int(z) if isinstance(expr, sp.LambertW) and first else z))
            except (ValueError, ZeroDivisionError, NoConvergence):
                raise Unreached(f"mpmath has no value for {name} at {mp.nstr(z, 8)}") from None
            if not mp.isfinite(z) or not z:
                return value, 0
            if isinstance(expr, _TOUCHY_AT_ONE):
                return value, -mp.mag(abs(z) - 1)
            if isinstance(expr, _PERIODIC):
                return value, mp.mag(z) + (abs(mp.mag(value)) if mp.mag(z) > -1 else 0)
            return value, mp.mag(z) if isinstance(expr, _EXPONENTIAL) else 0

        return lambda scope: self.machine.steadied(lambda: attempt(scope))[0]

    def _special(self, expr: Special) -> Program:
        machine, mp, z = self.machine, self.mp, expr.args[-1]
        if isinstance(expr, Entry | Position):
            return self._lookup(expr)
        if isinstance(expr, Inverse):
            return self._inverse(expr)
        name = type(expr).__name__
        if name in ("beta_i", "beta_lower"):
            parts = list(map(self, (*expr.args, 1 - z)))
            part_of = beta_ratio if name == "beta_i" else beta_part
            return lambda scope: part_of(machine, *(part(scope) for part in parts))
        parts = list(map(self, expr.args))
        if name in ("gamma_p", "gamma_q"):
            return lambda scope: gamma_ratio(machine, parts[0](scope), self._bounded(parts[1](scope)), "q" in name)
        if name == "Phi":
            return self(sp.erfc(-z / sp.sqrt(2), evaluate=False) / 2)
        if name != "student_t":
            return self._function(expr)

        def student(scope: Scope) -> Real:
            df, t = (part(scope) for part in parts)
            outside = beta_ratio(machine, df / 2, mp.one / 2, df / (df + t * t), 1 / (1 + df / t**2) if t else t) / 2
            return outside if t < 0 else 1 - outside

        return student

    def _lookup(self, expr: Entry | Position) -> Program:
        table, key = expr.args[0], self(expr.args[1])

        def look(scope: Scope) -> Real:
            self.machine.spend(10)
            found = type(expr).look(table, Fraction(*to_rational(key(scope)._mpf_)))
            return self.mp.mpf(found.numerator) / found.denominator

        return look

    def _inverse(self, expr: Inverse) -> Program:
        """Solved through the function or its complement, whichever is small."""
        unknown, level = sp.Dummy(), expr.args[-1]
        forward = expr.forward(*expr.args[:-1], unknown)
        small, large = (self(forward), self(level)), (self(1 - forward), self(1 - level))
        low, high = map(self.number, expr.bounds)

        def run(scope: Scope) -> Real:
            (function, wanted), sign = (small, 1) if small[1](scope) < 0.5 else (large, -1)
            target, sign = wanted(scope), sign * expr.forward.direction

            def miss(t: Number) -> Real:
                return sign * log_ratio(self.machine, function({**scope, unknown: t}), target)

            return solve(self.machine, miss, low, high)()

        return run

    def _root(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, level: sp.Expr) -> Program:
        miss = self(body - level)

        def run(scope: Scope) -> Real:
            ends = self.number(low, scope), self.number(high, scope)
            return solve(self.machine, lambda t: miss({**scope, variable: t}), *ends)()

        return run

    def _integral(self, body: sp.Expr, variable: sp.Symbol, low: sp.Expr, high: sp.Expr) -> Program:
        if (low, high) == (-sp.oo, sp.oo):
            left, right = (
                self._integral(body, variable, low, sp.S.Zero),
                self._integral(body, variable, sp.S.Zero, high),
            )
            return lambda scope: left(scope) + right(scope)
        integrand = self(body)

        def run(scope: Scope) -> Real:
            ends = self.number(low, scope), self.number(high, scope)
            found = self.quadrature.integrals(lambda t: [integrand({**scope, variable: t})], *ends, 1, [0])
            if found is None:
                raise Unreached("an integral in the law's own formula does not settle")
            return found[0][0]

        return run

    def _series(self, term: sp.Expr, variable: sp.Symbol, first: sp.Expr, last: sp.Expr) -> Program:
        if first.is_infinite or last.is_infinite:
            raise Unreached("the law's own formula is an infinite sum")
        program, ends = self(term), (self(first), self(last))

        def run(scope: Scope) -> Real:
            low, high = (int(self.mp.nint(end(scope))) for end in ends)
            return self.mp.fsum(program({**scope, variable: self.whole(k)}) for k in range(low, high + 1))

        return run

    def whole(self, k: int) -> Number:
        """An integer as a `Number`."""
        return lambda: self.mp.mpf(k)

    def _condition(self, condition: sp.Basic) -> Callable[[Scope], bool]:
        if condition in (sp.true, sp.false):
            return lambda scope: bool(condition)
        if condition.is_Relational:
            gap = self(condition.lhs - condition.rhs)
            return lambda scope: self.mp.sign(gap(scope)) in _COMPARISONS[condition.rel_op]
        if not isinstance(condition, sp.And | sp.Or):
            raise Unreached(f"the law's formula holds the condition {condition}")
        parts, join = list(map(self._condition, condition.args)), all if isinstance(condition, sp.And) else any
        return lambda scope: join(part(scope) for part in parts)
