"""Formulas from text, as people type them. Nothing is ever run as code.

Python's parser supplies the tree, and only the kinds of node listed in `Reader` have a meaning. Every name is a symbol
unless it is called, or is `pi` or `oo`, or is an `e` that is only ever raised to a power.
"""

import ast
import difflib
import math
import operator
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any

import sympy as sp

from symrisk.errors import InvalidInputError, SymriskError
from symrisk.numeric.value import enclose
from symrisk.symbolic.budget import attempt
from symrisk.symbolic.tokens import Malformed, Token, euler_names, latin, source, tokens, uses
from symrisk.symbolic.vocabulary import (
    CONSTANTS,
    RELATIONS,
    WRITTEN_OUT,
    WRITTEN_OUT_IN_FIRST,
    binders,
    function_named,
    functions,
    is_never_a_symbol,
    spelled,
)

MOST_CHARACTERS = 10_000
MOST_DIGITS = 4_000
MOST_DIGITS_UNDER_ROOT = 1_000
LARGEST_EXPONENT = 10**6
LARGEST_EXPONENT_OF_E = 10**9
LARGEST_ORDER = 1_000
"""The largest argument of a function that SymPy writes out at integers, such as gamma."""
MOST_TERMS = 10**6
TALLEST_TOWER = 20

_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_SYMPY_REFUSALS = (TypeError, ValueError, ArithmeticError, AttributeError, NotImplementedError, IndexError)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The end of a message that offers the closest choice, or nothing if none is close."""
    lowered = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), lowered, n=1, cutoff=0.7)
    return f"; did you mean {lowered[close[0]]}?" if close else ""


class Reader:
    """Reads one text. A name stands for the symbol of that name in `symbols`, or else for a new plain symbol."""

    def __init__(self, text: str, symbols: Iterable[sp.Symbol] = (), *, printed: bool = False) -> None:
        self.text, self.printed = text, printed
        self.symbols = {latin(symbol.name): symbol for symbol in symbols if symbol.name}
        self.leaves: list[Token] = []
        self.is_outermost = True
        self._eulers: set[str] = set()

    def fail(self, reason: str) -> InvalidInputError:
        """The error for this text."""
        shown = self.text if len(self.text) <= 80 else self.text[:77] + "..."
        return InvalidInputError(f"cannot read {shown!r}: {reason}")

    def read(self) -> Any:
        """The value of the text: a SymPy object, or a list, tuple or dict of them."""
        if len(self.text) > MOST_CHARACTERS:
            raise self.fail(f"it is longer than {MOST_CHARACTERS} characters")
        try:
            found = self.tokens()
            self._eulers = euler_names(found, self.symbols)
            values = {name for name, words in uses(found).items() if words - {"(", "="}} | set(self.symbols) | {"pi"}
            text, self.leaves = source(found, lambda name: name in values and not self.can_call(name), self._eulers)
            return self.whole(ast.parse(text, mode="eval").body)
        except Malformed as error:
            raise self.fail(str(error)) from None
        except SyntaxError:
            raise self.fail("it is not a well-formed formula; check the operators and the commas") from None
        except (RecursionError, MemoryError):
            raise self.fail("it has too many terms, or is nested too deeply") from None

    def tokens(self) -> list[Token]:
        """The tokens of the text."""
        return tokens(self.text)

    def can_call(self, name: str) -> bool:
        """Whether a name before a bracket is a function, even where it is a symbol too."""
        return name in functions()

    def callables(self) -> list[str]:
        """The names to suggest for a misspelt one."""
        return list(functions())

    def word(self, placeholder: str) -> str:
        """The name behind a placeholder."""
        kind, word, _ = self.leaves[int(placeholder[1:])]
        if kind != "name":
            raise self.fail(f"{word} is not a name")
        return word

    def whole(self, node: ast.AST) -> Any:
        """The value of the whole tree."""
        return self.visit(node)

    def visit(self, node: ast.AST) -> Any:
        """The value of one node."""
        match node:
            case ast.Name():
                return self._leaf(self.leaves[int(node.id[1:])])
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return self._total([(sign, self.visit(term)) for sign, term in _terms(node)])
            case ast.BinOp(op=ast.Mult() | ast.Div()) | ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                parts = _factors(node)
                return self._product([(power, self.visit(part) if part else sp.S.NegativeOne) for power, part in parts])
            case ast.BinOp(op=ast.Pow()):
                return self._power(node)
            case ast.UnaryOp(op=ast.Invert()):
                return self.call("Not", [self.visit(node.operand)], {})
            case ast.BoolOp():
                return self.call(type(node.op).__name__, list(map(self.visit, node.values)), {})
            case ast.Compare():
                sides = [self.visit(side) for side in (node.left, *node.comparators)]
                marks = [_COMPARISONS[type(mark)] for mark in node.ops]
                return self.combine(sp.And, *map(self.relation, sides, marks, sides[1:]))
            case ast.Call() if all(keyword.arg for keyword in node.keywords):
                return self._call(node)
            case ast.Attribute():
                name = self.word(node.attr)
                raise self.fail(f".{name} is not part of a formula; a method needs its brackets, as in .{name}(...)")
            case ast.Tuple() | ast.List():
                return (tuple if isinstance(node, ast.Tuple) else list)(map(self.visit, node.elts))
            case ast.Set(elts=[inside]):
                return self.visit(inside)
            case ast.Dict() if None not in node.keys:
                return self._mapping(node)
        raise self.fail("it uses a construction that is not part of a formula")

    def _total(self, terms: list[tuple[int, Any]]) -> Any:
        """The sum of terms, each with its sign."""
        self.require_formulas([term for _, term in terms])
        self._check_digits(sum(map(math.log10, {term.as_coeff_Mul(rational=True)[0].q for _, term in terms})) / 10)
        return self.combine(sp.Add, *(term if sign > 0 else -term for sign, term in terms))

    def _product(self, factors: list[tuple[int, Any]]) -> Any:
        """The product of factors, each with the power 1 or -1. Made at once, it keeps the brackets as written."""
        self.require_formulas([factor for _, factor in factors])
        self._check_digits(sum(_digits(factor.as_coeff_Mul(rational=True)[0]) for _, factor in factors) / 10)
        parts = [factor if power > 0 else self.combine(operator.truediv, sp.S.One, factor) for power, factor in factors]
        return self.combine(sp.Mul, *parts)

    def relation(self, left: Any, mark: str, right: Any) -> sp.Basic:
        """A comparison, left as written: SymPy would decide one between numbers with its own `evalf`."""
        if not isinstance(left, sp.Expr) or not isinstance(right, sp.Expr):
            raise self.fail(f"both sides of {mark} must be formulas")
        return self.combine(lambda: sp.Rel(left, right, mark, evaluate=False))

    def call(self, name: str, args: list[Any], options: dict[str, Any]) -> Any:
        """A function applied to its arguments."""
        if len(args) == 1 and name in self.symbols and name != "beta" and not self.printed:
            other = name.upper() if name[0].isupper() else name.capitalize()
            raise self.fail(
                f"{name} is a symbol here and also a function, so {name}(...) is ambiguous; "
                f"write {name}*(...) for the product, or {other}(...) for the function"
            )
        name = spelled(name)
        if (function := function_named(name)) is None:
            hint = suggestion(name, self.callables()) * (len(name) > 2) or f"; for a product write {name}*(...)" * (
                len(args) == 1
            )
            normal = ", and for the normal distribution function Phi(...)" * (name == "N" and len(args) == 1)
            raise self.fail(f"{name} is not a known name{hint}{normal}")
        if name == "gamma" and len(args) == 2:
            raise self.fail("gamma takes one argument; the incomplete ones are uppergamma(a, z) and lowergamma(a, z)")
        if options:
            raise self.fail(f"{name} takes no named arguments")
        if name == "Piecewise":
            return self._piecewise(args)
        if name == "hyper" and len(args) == 3 and all(isinstance(part, tuple | list) for part in args[:2]):
            self.require_formulas([*args[0], *args[1], args[2]])
            return self.combine(sp.hyper, *args)
        if name in binders():
            return self._bound(name, args)
        if name in ("And", "Or", "Not"):
            self._require_conditions(args)
            return self.combine(function, *args)
        self.require_formulas(args[:2] if name == "Interval" else args)
        if (name in RELATIONS or name == "beta") and len(args) != 2 or not args:
            raise self.fail(f"{name} takes {'two arguments' if args else 'an argument'}; a product needs its *")
        if name in RELATIONS:
            return self.relation(args[0], RELATIONS[name], args[1])
        self._check_arguments(name, args)
        return self.combine(function, *args)

    def method(self, owner: Any, name: str, args: list[Any], options: dict[str, Any]) -> Any:
        """`owner.name(...)`, which a plain formula does not have."""
        raise self.fail(f".{name}(...) is not part of a formula")

    def combine(self, function: Callable[..., Any], *args: Any) -> Any:
        """Apply a SymPy operation to values, never to strings, which SymPy would run through `eval`."""

        def outcome() -> Any:
            try:
                return function(*args)
            except (SymriskError, *_SYMPY_REFUSALS) as error:
                return error

        # Arithmetic on rationals is the common case, and needs no budget.
        is_cheap = function in (sp.Add, sp.Mul, operator.truediv) and all(arg.is_Rational for arg in args)
        result = outcome() if is_cheap else attempt(outcome)
        if result is None or isinstance(result, Exception):
            raise self.fail(" ".join(str(result or "it is too large or too deeply nested to work with").split()))
        if isinstance(result, sp.Expr):
            if result.has(sp.nan, sp.zoo, sp.AccumBounds):
                raise self.fail("it divides by zero, or is undefined")
            self._check_digits(max(map(_digits, result.atoms(sp.Rational)), default=0))
            if any(part.exp.is_Rational and abs(part.exp) > LARGEST_EXPONENT for part in result.atoms(sp.Pow)):
                raise self.fail(f"an exponent in it is larger than {LARGEST_EXPONENT}")
        return result

    def _call(self, node: ast.Call) -> Any:
        owner = self.visit(node.func.value) if isinstance(node.func, ast.Attribute) else None
        args = [self.visit(arg) for arg in node.args]
        options = {self.word(str(keyword.arg)): self.visit(keyword.value) for keyword in node.keywords}
        if len(options) < len(node.keywords):
            raise self.fail("an argument is named twice")
        if isinstance(node.func, ast.Attribute):
            return self.method(owner, self.word(node.func.attr), args, options)
        if not isinstance(node.func, ast.Name):
            raise self.fail("only a name can be called")
        return self.call(self.word(node.func.id), args, options)

    def _piecewise(self, args: list[Any]) -> sp.Expr:
        if not args or not all(isinstance(arg, tuple | list) and len(arg) == 2 for arg in args):
            raise self.fail("Piecewise takes pairs (formula, condition), the last perhaps (formula, True)")
        self.require_formulas([value for value, _ in args])
        self._require_conditions([condition for _, condition in args])
        return self.combine(lambda: sp.Piecewise(*map(tuple, args), evaluate=False))

    def _bound(self, name: str, args: list[Any]) -> sp.Expr:
        """An integral, a sum or a root, as symrisk prints them."""
        parts = [args[0], *args[1]] if len(args) == 2 and isinstance(args[1], tuple) else args
        if len(parts) != (4 if name in ("Integral", "Sum") else 5) or not isinstance(parts[1], sp.Symbol):
            shape = "formula, (t, low, high)" if name in ("Integral", "Sum") else "formula, t, low, high, level"
            raise self.fail(f"{name} is written {name}({shape})")
        self.require_formulas(parts)
        if any(inner.function.has(sp.Integral, sp.Sum) for inner in parts[0].atoms(sp.Integral, sp.Sum)):
            raise self.fail("it has integrals or sums more than two deep")
        if name == "Sum" and self._size(parts[3] - parts[2]) > MOST_TERMS:
            raise self.fail(f"a sum in it has more than {MOST_TERMS} terms")
        return self.combine(binders()[name], *parts)

    def _mapping(self, node: ast.Dict) -> dict:
        keys = [self.visit(key) for key in node.keys if key is not None]
        flat = [part for key in keys for part in (key if isinstance(key, tuple) else [key])]
        if not all(isinstance(part, sp.Basic) for part in flat) or len(set(keys)) < len(keys):
            raise self.fail("the keys between { and } must be distinct values")
        return dict(zip(keys, map(self.visit, node.values), strict=True))

    def _leaf(self, token: Token) -> Any:
        kind, word, _ = token
        if kind == "string":
            inner = type(self)(word[1:-1])
            inner.symbols, inner.is_outermost = self.symbols, False
            return inner.read()
        if kind == "number":
            return self._number(word)
        if word in self.symbols or word in CONSTANTS:
            return self.symbols.get(word, CONSTANTS.get(word))
        if word.lower() in ("nan", "zoo"):
            raise self.fail("NaN is not a number")
        if is_never_a_symbol(word):
            raise self.fail(f"{word} is a function, and needs brackets: {word}(...)")
        return sp.E if word in self._eulers else sp.oo if word.lower() in ("inf", "infinity") else sp.Symbol(word)

    def _number(self, word: str) -> sp.Rational:
        written = word.rstrip("%").strip()
        digits, _, exponent = written.lower().partition("e")
        self._check_digits(math.inf if len(exponent) > 9 else abs(int(exponent or 0)) + len(digits))
        return sp.Rational(*Decimal(written).as_integer_ratio()) / (100 if word.endswith("%") else 1)

    def _power(self, node: ast.BinOp) -> sp.Expr:
        height, top = 0, node.right
        while isinstance(top, ast.UnaryOp) or isinstance(top, ast.BinOp) and isinstance(top.op, ast.Pow):
            height, top = height + 1, top.operand if isinstance(top, ast.UnaryOp) else top.right
        if height > TALLEST_TOWER:
            raise self.fail(f"its powers are nested more than {TALLEST_TOWER} deep")
        base, exponent = self.visit(node.left), self.visit(node.right)
        self.require_formulas([base, exponent])
        self._check_power(base, exponent)
        return self.combine(operator.pow, base, exponent)

    def require_formulas(self, values: list[Any]) -> None:
        """Refuse any value that is not a number or a formula."""
        for value in values:
            if not isinstance(value, sp.Expr):
                raise self.fail(self.misplaced(value))

    def misplaced(self, value: Any) -> str:
        """What to say of a value that is not a formula, where one is needed."""
        what = "a list" if isinstance(value, list | tuple | dict) else str(value)
        return f"{what} stands where a number or a formula should" + "; group with round brackets" * isinstance(
            value, list
        )

    def _require_conditions(self, values: list[Any]) -> None:
        if not all(isinstance(value, sp.logic.boolalg.Boolean) and not value.is_Symbol for value in values):
            raise self.fail("a condition must be a comparison, such as x < 1, or True")

    def _size(self, value: Any, *, in_digits: bool = False) -> float:
        """The absolute value of a number or its count of digits, roughly; 0 for anything else."""
        if not isinstance(value, sp.Expr) or not value.is_number or value.has(sp.oo, -sp.oo):
            return 0
        try:
            ball = abs(enclose(value, 32))
        except SymriskError as error:
            raise self.fail(str(error)) from None
        return (0 if ball.contains(0) else abs(float(ball.log())) / math.log(10)) if in_digits else float(ball)

    def _check_digits(self, count: float) -> None:
        if count > MOST_DIGITS:
            raise self.fail(f"a number in it has more than {MOST_DIGITS} digits")

    def _check_arguments(self, name: str, args: list[Any]) -> None:
        if name == "phi":
            self._check_power(sp.E, args[0] ** 2)
        if name in ("exp", "sinh", "cosh"):
            self._check_power(sp.E, args[0])
        orders = args[:1] if name in WRITTEN_OUT_IN_FIRST else args if name in WRITTEN_OUT else []
        largest = LARGEST_ORDER // 10 if name in ("polygamma", "zeta", "harmonic") and args[1:] else LARGEST_ORDER
        if any(self._size(order) > largest for order in orders):
            raise self.fail(f"an argument of {name} is larger than {largest}")
        if name in ("sqrt", "cbrt"):
            self._check_power(args[0], sp.S.Half)
        if name in ("erfi", "Ei") and self._size(args[0]) > LARGEST_ORDER**1.5:
            raise self.fail(f"the argument of {name} is too large")
        for arg in args if name not in ("log", "ln", "sqrt") else ():
            if not arg.is_Atom and not arg.has(sp.Integral, sp.Sum):
                self._check_digits(self._size(arg, in_digits=True) if self._size(arg) > 1 else 0)

    def _check_power(self, base: sp.Expr, exponent: sp.Expr) -> None:
        largest = LARGEST_EXPONENT_OF_E if base is sp.E else LARGEST_EXPONENT
        numbers = [n for part in sp.Mul.make_args(base) if part.is_number for n in part.atoms(sp.Rational)]
        if exponent.is_Rational and not exponent.is_Integer and sum(map(_digits, numbers)) > MOST_DIGITS_UNDER_ROOT:
            raise self.fail(f"a number under a root in it has more than {MOST_DIGITS_UNDER_ROOT} digits")
        for term in sp.Add.make_args(exponent):
            if (size := self._size(term)) > largest:
                raise self.fail(f"an exponent in it is larger than {largest}")
            inside = [number for node in term.atoms(sp.log) for number in node.atoms(sp.Rational)]
            if size * sum(map(_digits, numbers + inside)) > MOST_DIGITS:
                raise self.fail(f"a power in it has more than {MOST_DIGITS} digits")


def _terms(node: ast.AST) -> list[tuple[int, ast.AST]]:
    """A long sum is a deep tree on the left, so it is walked without recursion."""
    found: list[tuple[int, ast.AST]] = []
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub):
        found.append((1 if isinstance(node.op, ast.Add) else -1, node.right))
        node = node.left
    return [(1, node), *reversed(found)]


def _factors(node: ast.AST) -> Iterator[tuple[int, ast.AST | None]]:
    """The factors of a product, each with its power; None stands for a minus sign."""
    waiting: list[tuple[int, ast.AST]] = [(1, node)]
    while waiting:
        power, part = waiting.pop()
        if isinstance(part, ast.UnaryOp) and isinstance(part.op, ast.USub | ast.UAdd):
            waiting.append((power, part.operand))
            yield from [(1, None)] * isinstance(part.op, ast.USub)
        elif isinstance(part, ast.BinOp) and isinstance(part.op, ast.Mult | ast.Div if power > 0 else ast.Mult):
            waiting += [(-power if isinstance(part.op, ast.Div) else power, part.right), (power, part.left)]
        else:
            yield power, part


def _digits(number: sp.Rational) -> float:
    return math.log10(max(abs(number.p), number.q))


def parse(text: str, symbols: Iterable[sp.Symbol] = (), *, printed: bool = False) -> Any:
    """The value of `text`. If symrisk `printed` it, every product has its *, so no call is ambiguous."""
    return Reader(text, symbols, printed=printed).read()
