"""Formulas from text, as people type them. Nothing is ever run as code.

The text is cut into tokens here, Python's parser supplies the tree, and only the kinds of node listed in `Reader` have
a meaning. Every name is a symbol unless it is called, or is `pi`, `oo`, or an `e` that is raised to a power.
"""

import ast
import difflib
import math
import operator
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import sympy as sp

from symrisk.errors import InvalidInputError, SymriskError
from symrisk.numeric.value import enclose
from symrisk.special import Special

MOST_CHARACTERS = 10_000
MOST_NESTING = 40
MOST_DIGITS = 4_000
LARGEST_EXPONENT = 10**9
LARGEST_ORDER = 1_000
"""The largest argument of a function that SymPy writes out at integers, such as gamma."""

_TOKEN = re.compile(
    r"""\s*(?:(?P<number>(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?P<percent>\s*%)?
    |(?P<name>[^\W\d]\w*)|(?P<string>"[^"]*"|'[^']*')|(?P<mark>\*\*|[<>=!]=|[-+*/^()\[\]{},:<>=&|~.]))""",
    re.VERBOSE,
)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "≤": "<=", "≥": ">=", "≠": "!="})
_TYPOGRAPHY |= str.maketrans({"∞": " oo ", "²": "^2", "³": "^3", "√": " sqrt", "½": "(1/2)"})
_WORDS = {"and": "&", "or": "|"}

CONSTANTS = {"pi": sp.pi, "oo": sp.oo, "inf": sp.oo, "infinity": sp.oo, "True": sp.true, "False": sp.false}
CONSTANTS |= {"true": sp.true, "false": sp.false, "EulerGamma": sp.EulerGamma, "Catalan": sp.Catalan, "π": sp.pi}

_PLAIN = "exp log sqrt cbrt sin cos tan cot sec csc asin acos atan acot sinh cosh tanh coth sech csch asinh acosh atanh"
_PLAIN += " erf erfc erfi erfinv erfcinv Abs sign Heaviside Max Min floor ceiling LambertW Ei li Si Ci Piecewise"
_PLAIN += " Eq Ne And Or Not Rational Interval"
_WRITTEN_OUT = (
    "gamma factorial binomial beta uppergamma lowergamma loggamma digamma polygamma expint polylog zeta harmonic"
)
_ALIASES = {"ln": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "arcsinh": "asinh", "ceil": "ceiling"}
_ALIASES |= {"Φ": "Phi", "Γ": "gamma"}

_ARITHMETIC = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}


def functions() -> dict[str, Callable[..., Any]]:
    """Every function that text may call."""
    known = {name: getattr(sp, name) for name in (_PLAIN + " " + _WRITTEN_OUT).split()} | Special.named
    return known | {alias: known[name] for alias, name in _ALIASES.items()}


def suggestion(word: str, choices: Iterable[str]) -> str:
    """ "; did you mean ...?", or nothing if no choice is close."""
    lowered = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), lowered, n=1)
    return f"; did you mean {lowered[close[0]]}?" if close else ""


class Reader:
    """Reads one text. A name stands for the symbol of that name in `symbols`, or else for a new plain symbol."""

    def __init__(self, text: str, symbols: Iterable[sp.Symbol] = ()) -> None:
        self.text = text
        self.symbols = {symbol.name: symbol for symbol in symbols}
        self._leaves: list[tuple[str, str]] = []

    def fail(self, reason: str) -> InvalidInputError:
        """The error for this text."""
        shown = self.text if len(self.text) <= 80 else self.text[:77] + "..."
        return InvalidInputError(f"cannot read {shown!r}: {reason}")

    def read(self) -> Any:
        """The value of the text: a SymPy object, or a list, tuple or dict of them."""
        if len(self.text) > MOST_CHARACTERS:
            raise self.fail(f"it is longer than {MOST_CHARACTERS} characters")
        try:
            return self.visit(ast.parse(self._source(), mode="eval").body)
        except SyntaxError:
            raise self.fail("it is not a well-formed formula; check the brackets and the operators") from None
        except (RecursionError, MemoryError):
            raise self.fail("it is nested too deeply") from None

    def _source(self) -> str:
        """The text with a placeholder for each number, name and string, and with implied products written out."""
        text, position, depth, parts, previous = self.text.translate(_TYPOGRAPHY).rstrip(), 0, 0, [], ""
        while position < len(text):
            token = _TOKEN.match(text, position)
            if token is None:
                raise self.fail(f"the character {text[position:].lstrip()[0]!r} has no meaning here")
            position, kind = token.end(), "number" if token["number"] else str(token.lastgroup)
            word = token[0].strip()
            if word in _WORDS:
                parts.append(word)
                previous = ""
                continue
            if previous in ("number", ")") and (kind == "name" or word == "("):
                parts.append("*")
            depth += (word in "([{") - (word in ")]}")
            if depth > MOST_NESTING:
                raise self.fail(f"it is nested more than {MOST_NESTING} deep")
            if kind != "mark":
                self._leaves.append((kind, word))
            parts.append(f"_{len(self._leaves) - 1}" if kind != "mark" else "**" if word == "^" else word)
            previous = word if kind == "mark" else kind
        if not parts:
            raise self.fail("it is empty")
        return " ".join(parts)

    def word(self, placeholder: str) -> str:
        """The name behind a placeholder."""
        kind, word = self._leaves[int(placeholder[1:])]
        if kind != "name":
            raise self.fail(f"{word} is not a name")
        return word

    def visit(self, node: ast.AST) -> Any:
        """The value of one node."""
        match node:
            case ast.Name():
                return self._leaf(*self._leaves[int(node.id[1:])])
            case ast.UnaryOp(op=ast.USub() | ast.UAdd()):
                return self.combine(
                    operator.mul, sp.S(-1 if isinstance(node.op, ast.USub) else 1), self.visit(node.operand)
                )
            case ast.UnaryOp(op=ast.Invert()):
                return self.combine(sp.Not, self.visit(node.operand))
            case ast.BinOp(op=ast.Pow()):
                is_e = isinstance(node.left, ast.Name) and self._leaves[int(node.left.id[1:])][1] in {"e", "E"} - {
                    *self.symbols
                }
                return self._power(sp.E if is_e else self.visit(node.left), self.visit(node.right))
            case ast.BinOp(op=ast.BitAnd() | ast.BitOr()):
                join = sp.And if isinstance(node.op, ast.BitAnd) else sp.Or
                return self.combine(join, self.visit(node.left), self.visit(node.right))
            case ast.BinOp() if type(node.op) in _ARITHMETIC:
                return self._chain(node)
            case ast.BoolOp():
                return self.combine(sp.And if isinstance(node.op, ast.And) else sp.Or, *map(self.visit, node.values))
            case ast.Compare():
                sides = [self.visit(side) for side in (node.left, *node.comparators)]
                marks = [_COMPARISONS[type(mark)] for mark in node.ops]
                return sp.And(*(self.relation(a, mark, b) for a, mark, b in zip(sides, marks, sides[1:], strict=False)))
            case ast.Call():
                args = [self.visit(arg) for arg in node.args]
                options = {self.word(k.arg): self.visit(k.value) for k in node.keywords if k.arg}
                if isinstance(node.func, ast.Name) and len(options) == len(node.keywords):
                    return self.call(self.word(node.func.id), args, options)
                if isinstance(node.func, ast.Attribute) and len(options) == len(node.keywords):
                    return self.method(self.visit(node.func.value), self.word(node.func.attr), args, options)
            case ast.Tuple() | ast.List():
                return (tuple if isinstance(node, ast.Tuple) else list)(map(self.visit, node.elts))
            case ast.Dict() if None not in node.keys:
                return self._mapping(node)
        raise self.fail("it uses a construction that is not part of a formula")

    def relation(self, left: Any, mark: str, right: Any) -> sp.Basic:
        """A comparison, left as written: SymPy would decide one between numbers with its own `evalf`."""
        if not isinstance(left, sp.Expr) or not isinstance(right, sp.Expr):
            raise self.fail(f"both sides of {mark} must be formulas")
        return self.combine(lambda: sp.Rel(left, right, mark, evaluate=False))

    def call(self, name: str, args: list[Any], options: dict[str, Any]) -> Any:
        """A function applied to its arguments."""
        known = functions()
        function = known.get(name) or {
            key.lower(): value for key, value in known.items() if key.isascii() and not key.startswith("Phi")
        }.get(name.lower())
        if function is None:
            hint = suggestion(name, known) or (f"; for a product write {name}*(...)" if len(args) == 1 else "")
            raise self.fail(f"{name} is not a known function{hint}")
        if options:
            raise self.fail(f"{name} takes no named arguments")
        if function in (sp.exp, sp.sinh, sp.cosh) and len(args) == 1:
            self._check_power(sp.E, args[0])
        orders = args if function in (sp.beta, sp.binomial) else args[:1]
        if function.__name__ in _WRITTEN_OUT.split() and any(self._size(arg) > LARGEST_ORDER for arg in orders):
            raise self.fail(f"an argument of {name} is larger than {LARGEST_ORDER}")
        if function is sp.Piecewise and args and all(isinstance(arg, tuple) for arg in args):
            return self.combine(lambda: sp.Piecewise(*args, evaluate=False))
        return self.combine(function, *args)

    def method(self, owner: Any, name: str, args: list[Any], options: dict[str, Any]) -> Any:
        """`owner.name(...)`, which a plain formula does not have."""
        raise self.fail(f".{name}(...) is not part of a formula")

    def combine(self, function: Callable[..., Any], *args: Any) -> Any:
        """Apply a SymPy operation to values, never to strings, which SymPy would run through `eval`."""
        if any(isinstance(arg, list | tuple | dict) for arg in args):
            raise self.fail("a list stands where a number or a formula should")
        try:
            result = function(*args)
        except SymriskError:
            raise
        except (TypeError, ValueError, ZeroDivisionError, AttributeError, NotImplementedError) as error:
            raise self.fail(" ".join(str(error).split())) from None
        if isinstance(result, sp.Expr):
            if result in (sp.nan, sp.zoo):
                raise self.fail("it divides by zero, or is undefined")
            numbers = (term.as_coeff_Mul(rational=True)[0] for term in sp.Add.make_args(result))
            if any(_digits(number) > MOST_DIGITS for number in numbers):
                raise self.fail(f"a number in it has more than {MOST_DIGITS} digits")
        return result

    def _chain(self, node: ast.BinOp) -> Any:
        """A long sum or product is a deep tree on the left; walk it without recursion."""
        steps = []
        left: ast.AST = node
        while isinstance(left, ast.BinOp) and type(left.op) in _ARITHMETIC:
            steps.append((_ARITHMETIC[type(left.op)], left.right))
            left = left.left
        value = self.visit(left)
        for function, right in reversed(steps):
            value = self.combine(function, value, self.visit(right))
        return value

    def _mapping(self, node: ast.Dict) -> dict:
        keys = [self.visit(key) for key in node.keys if key is not None]
        if not all(isinstance(key, sp.Basic | tuple) for key in keys) or len(set(map(str, keys))) < len(keys):
            raise self.fail("the keys between { and } must be distinct values")
        return dict(zip(keys, map(self.visit, node.values), strict=True))

    def _leaf(self, kind: str, word: str) -> Any:
        if kind == "string":
            return type(self)(word[1:-1], self.symbols.values()).read()
        if kind == "number":
            return self._number(word)
        if word.lower() == "nan":
            raise self.fail("NaN is not a number")
        if word in self.symbols or word in CONSTANTS:
            return self.symbols.get(word, CONSTANTS.get(word))
        name = _latin(word)
        return self.symbols.get(name, sp.Symbol(name))

    def _number(self, word: str) -> sp.Rational:
        digits, _, exponent = word.rstrip("% ").lower().partition("e")
        if len(digits) > MOST_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) + len(digits) > MOST_DIGITS:
            raise self.fail(f"a number in it has more than {MOST_DIGITS} digits")
        return sp.Rational(*Decimal(word.rstrip("% ")).as_integer_ratio()) / (100 if word.endswith("%") else 1)

    def _size(self, value: Any) -> float:
        """The absolute value of a number, roughly; 0 for anything else."""
        if not isinstance(value, sp.Expr) or not value.is_number or value.has(sp.oo, -sp.oo):
            return 0
        try:
            return abs(float(enclose(value, 32)))
        except SymriskError as error:
            raise self.fail(str(error)) from None

    def _check_power(self, base: Any, exponent: Any) -> None:
        if not isinstance(base, sp.Expr) or not isinstance(exponent, sp.Expr):
            raise self.fail("a power needs a formula on each side")
        for term in sp.Add.make_args(exponent):
            size = max(self._size(term), self._size(term.as_coeff_Mul()[0]))
            if size > LARGEST_EXPONENT and base is not sp.E or self._size(term) > LARGEST_EXPONENT:
                raise self.fail(f"an exponent in it is larger than {LARGEST_EXPONENT}")
            inside = [number for node in term.atoms(sp.log) for number in node.atoms(sp.Rational)]
            numbers = [n for part in sp.Mul.make_args(base) if part.is_number for n in part.atoms(sp.Rational)]
            if term.is_number and size * sum(map(_digits, numbers + inside)) > MOST_DIGITS:
                raise self.fail(f"a power in it has more than {MOST_DIGITS} digits")

    def _power(self, base: Any, exponent: Any) -> sp.Expr:
        self._check_power(base, exponent)
        return self.combine(operator.pow, base, exponent)


def _digits(number: sp.Rational) -> float:
    return math.log10(max(abs(number.p), number.q))


def _latin(word: str) -> str:
    """A Greek letter as the name that SymPy prints as that letter, so that `λ` and `lambda` are one symbol."""
    head = unicodedata.name(unicodedata.normalize("NFKC", word[0])[0], "").split()
    if head[:1] != ["GREEK"] or len(head) != 4 or word[1:2].isalpha():
        return word
    letter = head[3].lower().replace("lamda", "lambda")
    return (letter if head[1] == "SMALL" else letter.capitalize()) + word[1:]


def parse(text: str, symbols: Iterable[sp.Symbol] = ()) -> Any:
    """The value of `text`."""
    return Reader(text, symbols).read()
