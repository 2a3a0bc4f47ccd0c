"""A claim as the checker holds it, read from whatever the user passed."""

import ast
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from operator import pow as power
from operator import truediv
from typing import Any

import sympy as sp

from symrisk.claims.sameness import BINDERS, with_standard_variables
from symrisk.convex.recipe import context_of
from symrisk.errors import InvalidInputError
from symrisk.special import Quadrature, Summation
from symrisk.symbolic import exact, signs
from symrisk.symbolic.signs import Sign
from symrisk.symbolic.steps import Crossing
from symrisk.symbolic.text import Reader

_SPELLINGS = {"=": "==", "≤": "<=", "≥": ">=", "≠": "!="}
_PLAIN = {Quadrature: sp.Integral, Summation: sp.Sum}
_BINDING = {kind.__name__.lower() for kind in (*BINDERS, Crossing, *Crossing.__subclasses__())}


@dataclass(frozen=True)
class Claim:
    """`left` stands in `relation` to `right` wherever the conditions in `given` hold."""

    left: sp.Expr
    relation: str
    right: sp.Expr
    given: tuple[sp.Basic, ...] = ()
    written: tuple[sp.Expr, ...] = ()
    """Parts of the text that must be defined too, though SymPy may have cancelled them: the 1/x of x/x."""

    @property
    def allowed(self) -> Sign:
        """The signs of left - right that the claim allows."""
        return signs.OF_RELATION[self.relation]

    @property
    def symbols(self) -> list[sp.Symbol]:
        """All its symbols, by name."""
        parts = (self.left, self.right, *self.given, *self.written)
        return sorted({symbol for part in parts for symbol in part.free_symbols}, key=sp.default_sort_key)

    def at(self, values: dict[sp.Symbol, sp.Expr]) -> "Claim":
        """The claim with formulas in place of some symbols."""
        given = (sp.Rel(*(side.xreplace(values) for side in c.args), c.rel_op, evaluate=False) for c in self.given)
        left, right, *written = (part.xreplace(values) for part in (self.left, self.right, *self.written))
        return Claim(left, self.relation, right, tuple(given), tuple(written))


class _Recorder(Reader):
    """Notes each quotient, power and function in a text, before SymPy can cancel it."""

    def __init__(self, text: str, symbols: Iterable[sp.Symbol] = ()) -> None:
        super().__init__(text, symbols)
        self.written: list[sp.Expr] = []
        self._starts: dict[ast.AST, int] = {}

    def visit(self, node: ast.AST) -> Any:
        start = self._starts[node] = len(self.written)
        result = super().visit(node)
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            name = self.word(node.func.id).lower()
            if name == "piecewise":
                self.written[start:] = self._in_branches(node, result)
            elif name in _BINDING:
                # A bound variable is no symbol of the claim, and the body is read over its own range.
                variable = self.visit(node.args[1].elts[0] if isinstance(node.args[1], ast.Tuple) else node.args[1])
                self.written[start:] = [part for part in self.written[start:] if not part.has(variable)]
        return result

    def _in_branches(self, node: ast.Call, result: sp.Expr) -> Iterator[sp.Expr]:
        """What stands in a branch has to be defined only where that branch is taken."""
        edges = [*(self._starts[branch] for branch in node.args), len(self.written)]
        branches = result.args if result.is_Piecewise else ()
        for k, ((value, condition), start, end) in enumerate(zip(branches, edges, edges[1:], strict=False)):
            for part in self.written[start:end]:
                if not sp.Tuple(value, condition).has(part, part.doit(deep=False)):
                    before = ((sp.S.Zero, earlier) for _, earlier in branches[:k])
                    after = [] if condition is sp.true else [(sp.S.Zero, True)]
                    yield sp.Piecewise(*before, (part, condition), *after, evaluate=False)

    def combine(self, function: Callable[..., Any], *args: Any) -> Any:
        result = super().combine(function, *args)
        if function in (truediv, power):
            self.written.append(sp.Pow(*((args[1], -1) if function is truediv else args), evaluate=False))
        elif isinstance(result, sp.Function) and not result.is_Piecewise or function in (sp.sqrt, sp.cbrt):
            self.written.append(result)
        return result


def _read(value: Any, symbols: set[sp.Symbol], written: list[sp.Expr]) -> Any:
    if not isinstance(value, str):
        return value
    reader = _Recorder(value, symbols)
    found = reader.read()
    written += [part for part in reader.written if part.free_symbols]
    return found


def _symbols_in(*values: Any) -> set[sp.Symbol]:
    found: set[sp.Symbol] = set()
    for value in values:
        if isinstance(value, list | tuple):
            found |= _symbols_in(*value)
        elif isinstance(value, sp.Basic):
            found |= value.free_symbols
    return found


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | sp.Basic) else [given]


def _side(value: Any, name: str) -> sp.Expr:
    """An exact formula. A branch of a `Piecewise` may have no value, as SymPy leaves it after a division by 0."""
    if not isinstance(value, sp.Expr) or not value.has(sp.Piecewise):
        return exact.exact(value, name)
    gap = sp.Dummy()
    return exact.exact(value.xreplace({sp.zoo: gap, sp.nan: gap}), name).xreplace({gap: sp.nan})


def _unvouched(formula: sp.Expr, own: set[sp.Expr]) -> sp.Expr:
    """Typed integrals and sums as SymPy's, which must be shown to converge, unless they are among symrisk's `own`."""
    return formula.replace(
        lambda node: type(node) in _PLAIN and node not in own, lambda node: _PLAIN[type(node)](*node.args)
    )


def from_sides(
    left: Any, relation: Any, right: Any, given: Any, written: Iterable[sp.Expr] = (), is_text: bool = False
) -> Claim:
    """The claim with these sides, which have already been read from text if `is_text`."""
    mark = _SPELLINGS.get(relation.strip(), relation.strip()) if isinstance(relation, str) else None
    if mark not in signs.OF_RELATION:
        raise InvalidInputError(f'the relation must be "==", "<=", "<", ">=", ">" or "!=", not {relation!r}')
    given, parts = _listed(given), list(written)
    known, typed = _symbols_in(left, right, given), [is_text or isinstance(side, str) for side in (left, right)]
    left, right = _side(_read(left, known, parts), "the left side"), _side(_read(right, known, parts), "the right side")
    left, right, *parts = with_standard_variables(left, right, *parts)
    own = {node for side, text in zip((left, right), typed, strict=True) if not text for node in side.atoms(*_PLAIN)}
    left, right, *parts = (_unvouched(part, own) for part in (left, right, *parts))
    claim = Claim(left, str(mark), right, exact.conditions(given, known), tuple(dict.fromkeys(parts)))
    names = [symbol.name for symbol in claim.symbols if not symbol.is_Dummy]
    for symbol in claim.symbols:
        if not symbol.is_Dummy and names.count(symbol.name) > 1:
            raise InvalidInputError(f"the claim has two symbols named {symbol}, with different assumptions")
        if symbol.is_real is False:
            raise InvalidInputError(f"every symbol is taken as real, and {symbol} is declared not to be")
    context_of(claim.given)
    return claim


def from_statement(statement: Any, given: Any) -> list[Claim] | None:
    """The comparisons in a relation, a chain of them or its text; None for a bare boolean, which has lost them."""
    given, written = _listed(given), list[sp.Expr]()
    found = _read(statement, _symbols_in(given), written)
    if found is sp.true or found is sp.false or type(found).__name__ in ("bool", "bool_"):
        return None
    relations = found.args if isinstance(found, sp.And) else [found]
    if not all(isinstance(relation, sp.Rel) for relation in relations):
        raise InvalidInputError(f'a claim must be a comparison, such as "log(x) <= x - 1", not {statement}')
    return [
        from_sides(relation.lhs, relation.rel_op, relation.rhs, given, written, isinstance(statement, str))
        for relation in relations
    ]
