"""Where an answer depends on a comparison of parameters, compute it in every case and write the cases as one formula.

This is the only place that branches on parameters. Any code below it just asks its question, and is run again under
each answer if the question is `Undecided`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import sympy as sp

from symrisk.errors import InvalidInputError, SymriskError, UndecidedError, UndefinedError
from symrisk.numeric.precision import LOCK
from symrisk.symbolic import signs
from symrisk.symbolic.context import Context, Contradiction, Undecided, essence, symbols_of
from symrisk.symbolic.decide import same
from symrisk.symbolic.normal import truth
from symrisk.symbolic.printing import as_pretty
from symrisk.symbolic.signs import ZERO, Sign

_MOST_CASES = 200


@dataclass
class Case:
    """The outcome of a computation where each expression in `answers` has one of its signs."""

    answers: dict[sp.Expr, Sign]
    ctx: Context
    outcome: Any

    def condition(self) -> sp.Basic:
        """The case as a SymPy condition."""
        return _conjunction(self.answers)


def cases(compute: Callable[[Context], Any], ctx: Context) -> list[Case]:
    """The result of `compute` in each case. If it fails in some, the error says what to assume."""
    found, waiting = [], [Case({}, ctx, None)]
    for _ in range(2 * _MOST_CASES):
        case = waiting.pop()
        try:
            with LOCK:
                case.outcome = compute(case.ctx)
            found.append(case)
        except Undecided as question:
            waiting += reversed(list(_answers(case, question)))
        except (InvalidInputError, UndefinedError) as error:
            case.outcome = error
            found.append(case)
        if not waiting:
            return _without_failures(found)
    raise UndecidedError(
        f"the answer has more than {_MOST_CASES} cases, such as {waiting[-1].condition()}; "
        "state the order of the parameters with assuming() or given="
    )


def _answers(case: Case, question: Undecided) -> Iterator[Case]:
    symbols = symbols_of(question.expr)
    if not symbols or any(symbol.is_Dummy for symbol in symbols):
        raise UndecidedError(str(question))
    factors = sp.Mul.make_args(essence(case.ctx.reduce(question.expr), signs.ANY, case.ctx)[0])
    if len(factors) > 1:  # one factor at a time, since a fact about a product bounds no symbol
        question = Undecided(factors[0], case.ctx.sign(factors[0]))
    if (exponent := _in_the_exponent(question.expr, case.ctx)) is not None:
        question = Undecided(exponent, case.ctx.sign(exponent))
    for allowed in question.cases:
        core, allowed = essence(case.ctx.reduce(question.expr), allowed, case.ctx)
        try:
            ctx = case.ctx.assume(core, allowed)
        except Contradiction:
            continue
        if ctx is case.ctx or allowed == ZERO and ctx.values == case.ctx.values:
            raise UndecidedError(str(question))  # an equation that cannot be solved for a symbol would go unused
        yield Case(case.answers | {core: allowed & case.answers.get(core, signs.ANY)}, ctx, None)


def _in_the_exponent(expr: sp.Expr, ctx: Context) -> sp.Expr | None:
    """For exp(g) - c, the difference g - log(c), which has the same sign and can be solved for a symbol."""
    core = essence(expr, signs.ANY, ctx)[0]
    constant, rest = core.as_independent(*symbols_of(core), as_Add=True)
    factor, growth = rest.as_independent(*symbols_of(core), as_Add=False)
    if isinstance(growth, sp.exp) and ctx.has(-constant / factor, signs.POSITIVE):
        return growth.args[0] - sp.log(-constant / factor)
    return None


def _without_failures(found: list[Case]) -> list[Case]:
    failed = [case for case in found if isinstance(case.outcome, Exception)]
    if not failed:
        return found
    if len(failed) == len(found):
        error = failed[-1].outcome
        if len({str(case.outcome) for case in failed}) == 1:
            raise error
        last = as_pretty(failed[-1].condition(), unicode=False)
        raise type(error)(f"this fails for all values of the parameters; if {last}, then {error}")
    marked = [Case(c.answers, c.ctx, sp.oo if isinstance(c.outcome, Exception) else sp.S.One) for c in found]
    good = sp.Or(*(condition for value, condition in _branches(marked, close=False) if value == 1))
    needed, bad = as_pretty(good, unicode=False), as_pretty(failed[0].condition(), unicode=False)
    raise UndecidedError(f"this needs {needed}; pass that to assuming() or given=. If {bad}, then {failed[0].outcome}")


def by_cases(
    compute: Callable[[Context], Any], ctx: Context, narrowed: Callable[[Context], Context] | None = None
) -> Any:
    """The result of `compute`, as a `Piecewise` in the parameters if it depends on how they compare.

    If the results are only claimed in a `narrowed` context, more of them may be found to agree.
    """
    found = cases(compute, ctx)
    if len(found) == 1:
        return found[0].outcome
    return piecewise(_branches([replace(case, ctx=narrowed(case.ctx)) for case in found] if narrowed else found))


def piecewise(branches: list[tuple[Any, Any]]) -> Any:
    """The branches as they are given; the last one takes all that is left."""
    *first, (last, _) = branches
    return sp.Piecewise(*first, (last, True), evaluate=False) if first else last


def _branches(found: list[Case], close: bool = True) -> list[tuple[Any, sp.Basic]]:
    """Few branches with short conditions: exceptional equalities first, infinite values last."""
    agreement = {(i, j): i == j or _agrees(a.outcome, b) for i, a in enumerate(found) for j, b in enumerate(found)}

    def rank(k: int) -> int:
        if ZERO not in found[k].answers.values():
            return 2 if found[k].outcome in (sp.oo, -sp.oo) else 1
        covered = any(agreement[i, k] and ZERO not in case.answers.values() for i, case in enumerate(found))
        return 3 if covered or not close and found[k].outcome is sp.oo else 0

    left, branches = sorted(range(len(found)), key=rank), []
    while left:
        k, best = left[0], (found[left[0]].condition(), [left[0]])
        borrowed = (a for j in left[1:] if agreement[k, j] and len(found) < 12 for a in _weaker(found[j].answers))
        for answers in [*(a for a in borrowed if truth(_conjunction(a), found[k].ctx)), *_weaker(found[k].answers)]:
            condition = _conjunction(answers)
            truths = {j: truth(condition, found[j].ctx) for j in left if j != k}
            if all(holds is False or agreement[k, j] for j, holds in truths.items()):
                taken = [k, *(j for j, holds in truths.items() if holds)]
                if len(taken) >= len(best[1]):
                    best = condition, taken
        branches.append((found[k].outcome, best[0]))
        left = [j for j in left if j not in best[1]]
    return branches


def _weaker(answers: dict[sp.Expr, Sign]) -> Iterator[dict[sp.Expr, Sign]]:
    """Conditions that `answers` implies, the simplest last."""
    for count in range(min(len(answers), 4), -1, -1) if len(answers) < 9 else ():
        for chosen in combinations(answers, count):
            yield {expr: answers[expr] | ZERO for expr in chosen if answers[expr] | ZERO != signs.ANY}
            for loose in chosen if count > 1 else ():
                if answers[loose] | ZERO != signs.ANY:
                    yield {expr: answers[expr] | (ZERO if expr == loose else 0) for expr in chosen}
            yield {expr: answers[expr] for expr in chosen}


def _conjunction(answers: dict[sp.Expr, Sign]) -> sp.Basic:
    return sp.And(*(signs.relation(expr, allowed) for expr, allowed in answers.items()))


def _agrees(value: Any, case: Case) -> bool:
    """Whether a formula from another case also gives the outcome of this one."""
    if value == case.outcome or not isinstance(value, sp.Expr):
        return value == case.outcome
    try:
        for condition in value.atoms(sp.Rel):
            case.ctx.reduce(condition)  # as the user's subs will, in dead branches too
        return _equal(value, case.outcome, case.ctx)
    except (TypeError, ValueError, SymriskError):  # SymPy refuses to compare what the substitution made infinite
        return False


def _equal(first: sp.Expr, second: sp.Expr, ctx: Context) -> bool:
    if not isinstance(second, sp.Expr):
        return False
    first, second = (_live_branches(value, ctx) for value in (first, second))
    return len(first) == len(second) and all(
        same(a, b, ctx) and _repeats(c, d, ctx) for (a, c), (b, d) in zip(first, second, strict=True)
    )


def _repeats(first: sp.Basic, second: sp.Basic, ctx: Context) -> bool:
    """Whether two conditions say the same."""
    if first == second or not first.is_Relational or first.func is not second.func:
        return first == second
    return same(first.lhs - first.rhs, second.lhs - second.rhs, ctx)


def _live_branches(value: sp.Expr, ctx: Context) -> list[tuple[sp.Expr, sp.Basic]]:
    live: list[tuple[sp.Expr, sp.Basic]] = []
    for formula, condition in value.args if isinstance(value, sp.Piecewise) else [(value, sp.true)]:
        if (holds := truth(condition, ctx)) is False or live and _repeats(condition, live[-1][1], ctx):
            continue
        formula = ctx.reduce(formula)
        if live and live[-1][0] == formula and live[-1][1].rel_op != "==" != getattr(condition, "rel_op", ""):
            live.pop()  # the conditions of a view only grow
        live.append((formula, sp.true if holds else condition))
        if holds:
            break
    return live
