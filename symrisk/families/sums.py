"""`independent_sum`, and the families that are stable under it."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from symrisk.convex.recipe import Call
from symrisk.distribution import calculus, independent
from symrisk.distribution.combine import mixture, operands, with_mass
from symrisk.distribution.distribution import AFFINE, Distribution
from symrisk.distribution.law import Law
from symrisk.families.declare import FAMILIES
from symrisk.symbolic.context import Context
from symrisk.symbolic.decide import compare, resolve, same
from symrisk.symbolic.tidy import tidy

ZERO, ONE = sp.S.Zero, sp.S.One


class _Term(NamedTuple):
    """factor*law + shift."""

    law: Distribution
    factor: sp.Expr = ONE
    shift: sp.Expr = ZERO


class _Stable(NamedTuple):
    """A member of a class in which `amount` and `shift` add up. `family`, `factor` and `fixed` name the class."""

    family: str
    amount: sp.Expr
    factor: sp.Expr = ONE
    shift: sp.Expr = ZERO
    fixed: sp.Expr = ONE


_STABLE: dict[str, Callable[..., _Stable]] = {
    "Normal": lambda c, mu, sigma: _Stable("Normal", (c * sigma) ** 2, shift=c * mu),
    "Cauchy": lambda c, loc, scale: _Stable("Cauchy", sp.Abs(c) * scale, shift=c * loc),
    "Gamma": lambda c, shape, scale: _Stable("Gamma", shape, c * scale),
    "Exponential": lambda c, rate: _Stable("Gamma", ONE, c / rate),
    "ChiSquared": lambda c, df: _Stable("Gamma", df / 2, 2 * c),
    "Poisson": lambda c, rate: _Stable("Poisson", rate, c),
    "Binomial": lambda c, n, prob: _Stable("Binomial", n, c, fixed=prob),
    "Bernoulli": lambda c, prob: _Stable("Binomial", ONE, c, fixed=prob),
    "NegativeBinomial": lambda c, r, prob: _Stable("NegativeBinomial", r, c, fixed=prob),
    "Geometric": lambda c, prob: _Stable("NegativeBinomial", ONE, c, c, prob),
}
"""What c times a member of each family is."""


def independent_sum(*parts: Distribution) -> Distribution:
    """The sum of independent variables: in closed form where there is one, and else as an integral or a sum."""
    known = operands("independent_sum", parts)
    call = Call(independent_sum, "independent_sum({args})", known)
    return Distribution._made(call, lambda ctx: _sum([_Term(part) for part in known], ctx))


def _flattened(term: _Term, ctx: Context) -> Iterator[_Term]:
    """Terms with the same sum, none of which is itself a sum or an affine image."""
    call = term.law._call
    if call.function is independent_sum:
        for k, part in enumerate(call.args):
            yield from _flattened(_Term(part, term.factor, ZERO if k else term.shift), ctx)
    elif call.function in AFFINE:
        factor, shift = AFFINE[call.function](*(resolve(number, ctx) for number in call.args[1:]))
        yield from _flattened(_Term(call.args[0], term.factor * factor, term.factor * shift + term.shift), ctx)
    elif call.function is Distribution.assuming:
        yield from _flattened(term._replace(law=call.args[0]), ctx)
    else:
        yield term


def _sum(terms: Sequence[_Term], ctx: Context) -> Law:
    terms = [flat for term in terms for flat in _flattened(term, ctx)]
    for k, term in enumerate(terms):
        if term.law._call.function is mixture and len(terms) > 1:  # the sum is the mixture of the sums with its parts
            parts = with_mass(term.law._call.args[0], ctx)
            sums = [(w, _sum([*terms[:k], term._replace(law=part), *terms[k + 1 :]], ctx)) for w, part in parts]
            return calculus.mixture(sums)
    shift = sp.Add(*(term.shift for term in terms))
    classes: list[list[tuple[_Stable, _Term]]] = []
    others = []
    for term in terms:
        if (member := _member(term, ctx)) is None:
            others.append(term._replace(shift=ZERO))
        elif (found := next((c for c in classes if _alike(c[0][0], member, ctx)), None)) is not None:
            found.append((member, term))
        else:
            classes.append([(member, term)])
    others += [_pooled([m for m, _ in c], ctx) if len(c) > 1 else c[0][1]._replace(shift=ZERO) for c in classes]
    others[0] = others[0]._replace(shift=others[0].shift + shift)
    return independent.independent_sum([calculus.affine(t.law._under(ctx), t.factor, t.shift) for t in others])


def _member(term: _Term, ctx: Context) -> _Stable | None:
    call = term.law._call
    if (read := _STABLE.get(call.function.__name__)) is None or compare(term.factor, ZERO, ctx) == 0:
        return None
    return read(term.factor, *(resolve(value, ctx) for value in call.args))


def _alike(first: _Stable, second: _Stable, ctx: Context) -> bool:
    return (
        first.family == second.family
        and same(first.factor, second.factor, ctx)
        and same(first.fixed, second.fixed, ctx)
    )


def _pooled(members: Sequence[_Stable], ctx: Context) -> _Term:
    family, _, factor, _, fixed = members[0]
    amount = tidy(resolve(sp.Add(*(member.amount for member in members)), ctx), ctx)
    special = {"Normal": (ZERO, sp.sqrt(amount)), "Cauchy": (ZERO, amount), "Poisson": (amount,)}
    law = FAMILIES[family].make(*special.get(family, (amount, fixed)))
    return _Term(law, tidy(factor, ctx), sp.Add(*(member.shift for member in members)))
