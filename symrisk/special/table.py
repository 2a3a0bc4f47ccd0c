"""A long column of exact numbers as one SymPy atom, and the two functions that look things up in it.

With them a sample of a million values is one short formula, and a query at a number is a binary search.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

import sympy as sp
from flint import arb, fmpq

from symrisk.numeric.balls import Program, compiled
from symrisk.numeric.precision import NAN, Real
from symrisk.special.base import Special
from symrisk.special.implicit import Standalone

Exact = int | Decimal | Fraction


class _Column(tuple):
    """A tuple that hashes a few of its entries and not all."""

    def __hash__(self) -> int:
        return hash((len(self), self[:: len(self) // 16 + 1]))


class Table(sp.AtomicExpr):
    """The numbers, counted from 0."""

    is_commutative = True
    entries: tuple[Exact, ...]

    def __new__(cls, entries: Iterable[Exact]) -> "Table":
        table = sp.AtomicExpr.__new__(cls)
        table.entries = _Column(entries)
        return table

    def __getnewargs__(self) -> tuple:
        return (tuple(self.entries),)

    def _hashable_content(self) -> tuple:
        return (self.entries,)

    def sort_key(self, order: object = None) -> tuple:
        return self.class_key(), (1, (f"{len(self.entries)} {hash(self.entries)}",)), sp.S.One.sort_key(), sp.S.One

    def _sympystr(self, printer: Any) -> str:
        return f"<table of {len(self.entries)}>"

    def _latex(self, printer: Any) -> str:
        return rf"\text{{table of {len(self.entries)}}}"

    def value(self, index: Fraction) -> Fraction:
        """The entry at an index; between and beyond the entries, the broken line through them."""
        k = max(0, min(len(self.entries) - 2, index.__floor__()))
        here = Fraction(self.entries[k])
        return here if index == k else here + (index - k) * (Fraction(self.entries[k + 1]) - here)

    def index(self, value: Fraction) -> Fraction:
        """The inverse of `value`, for increasing entries."""
        k = max(0, min(len(self.entries) - 2, bisect_right(self.entries, value) - 1))
        here = Fraction(self.entries[k])
        return k + (value - here) / (Fraction(self.entries[k + 1]) - here)


class _Lookup(Standalone, Special):
    look: ClassVar[Callable[..., Fraction]]

    @classmethod
    def eval(cls, table: Table, key: sp.Expr) -> sp.Expr | None:
        if isinstance(key, _Lookup) and type(key) is not cls and key.args[0] == table:
            return key.args[1]
        return sp.Rational(cls.look(table, Fraction(key.p, key.q))) if key.is_Rational else None

    @property
    def is_number(self) -> bool:
        return self.args[1].is_number

    def _code(self, printer: Any) -> tuple[str, str]:
        """The key is computed by the surrounding code, so that a step falls at the same place throughout a formula."""
        function, _ = Standalone._code(type(self)(self.args[0], sp.Symbol("key")), printer)
        return function, printer._print(self.args[1])

    def _compile(self) -> Program:
        table, key = self.args[0], compiled(self.args[1])

        def at(point: fmpq) -> fmpq:
            return fmpq(*type(self).look(table, Fraction(int(point.p), int(point.q))).as_integer_ratio())

        def run(scope: dict) -> Real:
            point = key(scope)
            if isinstance(point, fmpq):
                return at(point)
            # A column that is not increasing is only ever read at an exact index.
            if not point.is_finite() or isinstance(self, Entry) and not point.rad() < fmpq(1, 4):
                return NAN
            return arb(at(point.lower().fmpq())).union(arb(at(point.upper().fmpq())))

        return run


class Entry(_Lookup):
    """Entry(table, k): the k-th number of a table, interpolated linearly where k is not whole."""

    symbol = (r"\operatorname{entry}", "entry")
    direction = 0
    look = staticmethod(Table.value)

    def slope(self) -> sp.Expr:
        table, index = self.args
        return Entry(table, sp.floor(index) + 1) - Entry(table, sp.floor(index))

    def solved(self, value: sp.Expr) -> sp.Expr:
        return Position(self.args[0], value)


class Position(_Lookup):
    """Position(table, x): the index at which an increasing table has the value x; the inverse of `Entry`."""

    symbol = (r"\operatorname{position}", "position")
    look = staticmethod(Table.index)

    def slope(self) -> sp.Expr:
        return 1 / Entry(self.args[0], self, evaluate=False).slope()

    def solved(self, value: sp.Expr) -> sp.Expr:
        return Entry(self.args[0], value)
