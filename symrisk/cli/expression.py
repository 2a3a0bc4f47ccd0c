"""Distributions from text: the families, and the whole calculus on them. Only what is listed here can be called."""

import ast
import inspect
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

import sympy as sp

import symrisk
from symrisk.distribution.distribution import Distribution
from symrisk.distribution.names import QUANTITIES, plain
from symrisk.families.declare import FAMILIES
from symrisk.symbolic.text import Reader, suggestion
from symrisk.symbolic.tokens import MOST_NESTING, Token, tokens
from symrisk.symbolic.vocabulary import functions

_OF_SEVERAL = ("mixture", "comonotone_sum", "independent_sum", "maximum", "minimum")
_SOURCES = ("cdf", "density", "quantile", "superexpectation", "conjugate_superexpectation", "superquantile")
_METHODS = ("transform", "truncate", "clip", "upper_tail", "hardy_littlewood", "order_statistic", "assuming", "subs")
_NUMBERS = (*QUANTITIES, "value_at_risk", "cvar", "moment", "expect")
_PREFIXES = re.compile(r"(?<![\w.])(?:(?:sr|symrisk|Distribution)\.)+(?=[A-Za-z])")
_IN_WORDS = re.compile(r"\b[A-Za-z]{3,}(?:['’]s)?(?:[- ][A-Za-z]+){1,2}(?=\s*\()")
_AFFINE = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_ONLY_AFFINE = "a distribution can be shifted and scaled; for any other function g of it, write X.transform(g(x), x)"

ALIASES = {
    "Normal": ("N", "Gaussian", "Gauss", "norm"),
    "Uniform": ("U", "unif"),
    "Exponential": ("Exp",),
    "StudentT": ("t", "T", "Student", "StudentsT"),
    "ChiSquared": ("chi2", "ChiSquare", "chisq"),
    "FisherF": ("F", "FDistribution"),
    "GeneralizedPareto": ("GPD", "GeneralisedPareto"),
    "GeneralizedExtremeValue": ("GEV", "GeneralisedExtremeValue"),
    "GeneralizedGamma": ("GeneralisedGamma",),
    "Frechet": ("Fréchet",),
    "InverseGamma": ("invgamma",),
    "InverseGaussian": ("Wald",),
    "LogLogistic": ("Fisk",),
    "Laplace": ("DoubleExponential",),
    "HyperbolicSecant": ("hypsecant",),
    "Triangular": ("Triangle",),
    "PointMass": ("Dirac", "Constant", "Degenerate"),
    "Binomial": ("binom", "Bin"),
    "NegativeBinomial": ("nbinom", "NegBin"),
    "Geometric": ("geom",),
}
"""Other names of families. Parameters keep the meaning and the order that they have here."""

_PARAMETER_ALIASES = {"lambda": "rate", "lam": "rate", "p": "prob", "nu": "df", "location": "loc", "xi": "shape"}


def makers() -> dict[str, Callable[..., Distribution]]:
    """Every function that makes a distribution, by its name."""
    found = {name: family.make for name, family in FAMILIES.items()}
    found |= {name: getattr(symrisk, name) for name in _OF_SEVERAL}
    return found | {f"from_{source}": getattr(Distribution, f"from_{source}") for source in _SOURCES}


def maker_name(word: str) -> str | None:
    """The maker that a word names, by its name or an alias, in any letter case unless it is one letter."""

    def key(name: str) -> str:
        return name if len(name) == 1 else plain(name).replace("'", "").replace("’", "")

    return {key(alias): name for name in makers() for alias in (name, *ALIASES.get(name, ()))}.get(key(word))


def _joined(words: re.Match[str]) -> str:
    """Words before a bracket, with a family's name that ends them made one: log-normal is not log minus a normal."""
    starts = [0, *(gap.end() for gap in re.finditer("[- ]", words[0]))][:-1]
    found = ((start, maker_name(words[0][start:])) for start in starts)
    return next((words[0][:start] + name for start, name in found if name), words[0])


def _holds_law(value: Any) -> bool:
    items = [*value, *value.values()] if isinstance(value, dict) else value
    return any(map(_holds_law, items)) if isinstance(items, list | tuple) else isinstance(value, Distribution)


def _operands(node: ast.AST) -> list[ast.AST]:
    """What the signs + - * / in a node apply to."""
    found, waiting = [], [node]
    while waiting:
        part = waiting.pop()
        if isinstance(part, ast.BinOp) and type(part.op) in _AFFINE:
            waiting += [part.left, part.right]
        elif isinstance(part, ast.UnaryOp):
            waiting.append(part.operand)
        else:
            found.append(part)
    return found


class DistributionReader(Reader):
    """A `Reader` that also knows distributions. Arithmetic on one is done step by step, as Python would do it."""

    _depth = 0

    def tokens(self) -> list[Token]:
        """A family's name may be written in several words, or alone for its defaults."""
        found = tokens(_IN_WORDS.sub(_joined, _PREFIXES.sub("", self.text)))
        is_alone = len(found) == 1 and len(found[0].word) > 1 and maker_name(found[0].word) and self.is_outermost
        return [*found, Token("mark", "("), Token("mark", ")")] if is_alone else found

    def can_call(self, name: str) -> bool:
        return super().can_call(name) or maker_name(name) is not None

    def callables(self) -> list[str]:
        return [*super().callables(), *makers()]

    def misplaced(self, value: Any) -> str:
        return _ONLY_AFFINE if isinstance(value, Distribution) else super().misplaced(value)

    def whole(self, node: ast.AST) -> Any:
        if self.is_outermost:
            self._expect_law(node)
        return self.visit(node)

    def visit(self, node: ast.AST) -> Any:
        if self._depth > MOST_NESTING:
            raise self.fail(f"it makes more than {MOST_NESTING} steps, one upon another")
        is_step = any(map(self._is_law, _operands(node)))
        self._depth += is_step
        value = self._step(node) if is_step else self._plain(node)
        self._depth -= is_step
        return value

    def _plain(self, node: ast.AST) -> Any:
        match node:
            case ast.Call(func=ast.Attribute(value=owner)):
                self._expect_law(owner)
            case ast.Call(args=args) if maker_name(self._called(node)) in _OF_SEVERAL:
                pairs = (pair for arg in args for pair in getattr(arg, "elts", ()) if getattr(pair, "elts", ()))
                for part in [*args, *(pair.elts[-1] for pair in pairs)]:
                    self._expect_law(part)
        return super().visit(node)

    def _step(self, node: ast.AST) -> Any:
        match node:
            case ast.UnaryOp(op=ast.UAdd()):
                return self.visit(node.operand)
            case ast.UnaryOp(op=ast.USub()):
                return self._affine(operator.neg, self.visit(node.operand))
            case ast.BinOp():
                return self._affine(_AFFINE[type(node.op)], self.visit(node.left), self.visit(node.right))
        return self._plain(node)

    def call(self, name: str, args: list[Any], options: dict[str, Any]) -> Any:
        maker = maker_name(name)
        if maker is None or name in functions():
            return super().call(name, args, options)
        return self._applied(maker, makers()[maker], args, options)

    def method(self, owner: Any, name: str, args: list[Any], options: dict[str, Any]) -> Any:
        if not isinstance(owner, Distribution):
            raise self.fail(f"only a distribution has .{name}(...), and {owner} is not one")
        known = {plain(method): method for method in (*_METHODS, *_NUMBERS)}
        if plain(name) not in known:
            hint = suggestion(name, known.values()) or f"; use one of {', '.join(_METHODS)}"
            raise self.fail(f"a distribution has no method {name}{hint}")
        options = {key: str(value) if key == "side" else value for key, value in options.items()}
        return self._applied(known[plain(name)], getattr(owner, known[plain(name)]), args, options)

    def _called(self, node: ast.AST) -> str:
        return self.word(node.func.id) if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) else ""

    def _is_law(self, node: ast.AST) -> bool:
        match node:
            case ast.Name():
                return isinstance(self.symbols.get(self.leaves[int(node.id[1:])].word), Distribution)
            case ast.Call(func=ast.Attribute(attr=method)):
                return plain(self.word(method)) in map(plain, _METHODS)
        return maker_name(name := self._called(node)) is not None and name not in functions()

    def _expect_law(self, node: ast.AST) -> None:
        """gamma, beta, binomial and exp are functions, but each is a family where nothing else is a distribution."""
        operands = _operands(node)
        doubtful: list[Any] = [part for part in operands if maker_name(self._called(part))]
        if len(doubtful) > 1:
            doubtful = [part for part in doubtful if self._called(part) != "exp"]
        if len(doubtful) == 1 and not any(map(self._is_law, operands)):
            self.leaves[int(doubtful[0].func.id[1:])] = Token("name", str(maker_name(self._called(doubtful[0]))))

    def _affine(self, function: Callable[..., Any], *args: Any) -> Distribution:
        laws = [arg for arg in args if isinstance(arg, Distribution)]
        if len(laws) > 1 and function in (operator.add, operator.sub):
            raise self.fail(
                "a sum must say how its terms depend; use independent_sum(X, Y) or comonotone_sum(X, Y), "
                "or mixture([(w, X), (1 - w, Y)]) for X with probability w and else Y"
            )
        if len(laws) > 1 or function is operator.truediv and args[0] is not laws[0]:
            raise self.fail(_ONLY_AFFINE)
        self.require_formulas([arg for arg in args if arg is not laws[0]])
        return function(*args)

    def _applied(self, name: str, function: Callable[..., Any], args: list[Any], options: dict[str, Any]) -> Any:
        signature = inspect.signature(function)
        names = list(signature.parameters)
        spelled = {parameter.lower(): parameter for parameter in names}
        spelled |= {alias: own for alias, own in _PARAMETER_ALIASES.items() if own in names and alias not in spelled}
        for option in options:
            if option.lower() not in spelled:
                hint = suggestion(option, names) or f"; it takes {', '.join(names) or 'none'}"
                raise self.fail(f"{name} has no parameter {option}{hint}")
        named = {spelled[option.lower()]: value for option, value in options.items()}
        if len(named) < len(options):
            raise self.fail(f"a parameter of {name} is given twice")
        try:
            signature.bind(*args, **named)
        except TypeError as error:
            raise self.fail(f"{name} takes {', '.join(names) or 'no arguments'}: {error}") from None
        if name not in _OF_SEVERAL and _holds_law([args, named]):
            raise self.fail(f"an argument of {name} cannot be a distribution; {_ONLY_AFFINE}")
        return function(*args, **named)


def parse_distribution(text: str, names: Mapping[str, Distribution] | None = None) -> Distribution:
    """The distribution that `text` describes, such as "2*Exponential(lam).clip(high=10) + 1". It may use `names`."""
    reader = DistributionReader(text)
    reader.symbols |= names or {}
    value = reader.read()
    if isinstance(value, Distribution):
        return value
    hint = suggestion(value.name, FAMILIES) if isinstance(value, sp.Symbol) else ""
    if isinstance(value, sp.Symbol) and plain(value.name) in map(plain, (*QUANTITIES, "cvar", "var")):
        hint = "; the distribution comes before the quantity"
    if isinstance(value, sp.Expr) and re.search(r"\)\s*\.\s*[A-Za-z]", text):
        hint = '; name the quantity after the distribution, as in "Normal(0, 1)" cvar 0.9'
    raise reader.fail(f"it is not a distribution, such as Normal(0, 1){hint or '; symrisk families lists them'}")
