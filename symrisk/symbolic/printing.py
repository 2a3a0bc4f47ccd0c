"""Formulas as they would be set in print: as text that reads back, for a terminal, and in LaTeX."""

import inspect
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import chain, count
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from symrisk.special import Root, Special, Table
from symrisk.symbolic import layout
from symrisk.symbolic.layout import Quotient

_SMALL = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi rho sigma tau upsilon phi chi psi omega"
)
_GREEK = {
    name: unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}"
    )
    for name in (_SMALL + " Gamma Delta Theta Lambda Xi Sigma Phi Psi Omega").split()
}
_INDEXED = re.compile(r"([A-Za-z]+?)(?:([0-9]+)|_([A-Za-z0-9]+))?")
_LATEX_TEXT = str.maketrans(
    {mark: "\\" + mark for mark in "#$%&_{}"} | {"\\": r"\textbackslash{}", "^": r"\^{}", "~": r"\~{}"}
)
_WORD = re.compile(r"\\(?:mathit|text)\{")
_NAMES = {"Phi": "Φ", "Phi_inv": "Φ⁻¹", "gamma": "Γ", "large_gamma": "Γ", "beta": "B", "sqrt": "√"}
_WORTH_A_LETTER = 14
_MARKS = {"<=": "≤", ">=": "≥", "!=": "≠", "==": "="}

_MEANINGS = {
    "Phi": ("z", "the standard normal distribution function"),
    "Phi_inv": ("p", "the standard normal quantile function"),
    "gamma_p": ("a z", "the regularised lower incomplete gamma function"),
    "gamma_q": ("a z", "the regularised upper incomplete gamma function"),
    "gamma_p_inv": ("a p", "the z at which the regularised lower incomplete gamma function is p"),
    "gamma_q_inv": ("a q", "the z at which the regularised upper incomplete gamma function is q"),
    "beta_i": ("a b z", "the regularised incomplete beta function"),
    "beta_i_inv": ("a b p", "the z at which the regularised incomplete beta function is p"),
    "beta_lower": ("a b z", "the incomplete beta function, not regularised"),
    "student_t": ("n z", "the distribution function of Student's t with n degrees of freedom"),
    "student_t_inv": ("n p", "the quantile function of Student's t with n degrees of freedom"),
    "gamma": ("a", "the gamma function"),
    "large_gamma": ("a", "the gamma function"),
    "beta": ("a b", "the beta function"),
    "uppergamma": ("a z", "the upper incomplete gamma function, not regularised"),
    "lowergamma": ("a z", "the lower incomplete gamma function, not regularised"),
    "LambertW": ("z", "Lambert's function, the w with w exp(w) = z; on the branch w < -1 if it is marked -1"),
    "Ei": ("z", "the exponential integral"),
    "expint": ("n z", "the generalised exponential integral"),
    "expint_log": ("n z", "the generalised integro-exponential, the integral of log(t)^n exp(-z t)/(n! t) over t > 1"),
    "Ti": ("n z", "the inverse tangent integral: atan(z) at n = 1, and each next one is the integral against dz/z"),
    "li": ("z", "the logarithmic integral"),
    "polylog": ("s z", "the polylogarithm"),
    "polygamma": ("n z", "the derivative of order n + 1 of the logarithm of the gamma function"),
}


def _chain(printer: Any, links: tuple[sp.Basic, ...]) -> str:
    """One of `layout.chains`, with the side that two links share written once."""
    first, *rest = links
    return str(printer._print(first)) + "".join(printer._print(r).removeprefix(printer._print(r.lhs)) for r in rest)


class _LaidOut:
    """Mixin for a printer that arranges sums and products by `layout`, and writes them with `_sum` and `_quotient`."""

    def _print_Add(self: Any, expr: sp.Add, order: Any = None) -> str:
        found = layout.common_factor(expr)
        return self._sum(expr) if found is None else self._quotient(found)

    def _print_Mul(self: Any, expr: sp.Mul) -> str:
        return self._quotient(layout.quotient(expr))


class _Text(_LaidOut, StrPrinter):
    times, power = "*", "**"

    def _sum(self, expr: sp.Add) -> str:
        first, *rest = (self.parenthesize(term, PRECEDENCE["Add"], strict=True) for term in layout.terms(expr))
        return first + "".join(f" - {text[1:]}" if text[0] == "-" else f" + {text}" for text in rest)

    def _factor(self, factor: sp.Expr) -> str:
        return f"({self._sum(factor)})" if factor.is_Add else self.parenthesize(factor, PRECEDENCE["Mul"])

    def _quotient(self, found: Quotient) -> str:
        above, below = (self.times.join(map(self._factor, factors)) for factors in (found.above, found.below))
        text = "-" * found.is_negative + (above or "1")
        return f"{text}/({below})" if len(found.below) > 1 else f"{text}/{below}" if below else text

    def _print_Pow(self, expr: sp.Pow, rational: bool = False) -> str:
        if layout.is_quotient(expr):
            return self._print_Mul(expr)
        if expr.exp is sp.S.Half:
            return self._call("sqrt", [expr.base])
        base, exponent = (self.parenthesize(part, PRECEDENCE["Pow"]) for part in expr.args)
        return base + self.power + exponent

    def _call(self, name: str, args: Any) -> str:
        return f"{name}({', '.join(map(self._print, args))})"

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"


class _Plain(_Text):
    """For reading only: `^` for powers, words for logic, and `=` for equality."""

    power = "^"
    marks = {"==": "="}

    def _print_Relational(self, expr: sp.Rel) -> str:
        if expr.rel_op == "==" and expr.lhs == sp.floor(expr.rhs):
            return f"{self._print(expr.rhs)} is whole"
        return f"{self._print(expr.lhs)} {self.marks.get(expr.rel_op, expr.rel_op)} {self._print(expr.rhs)}"

    def _print_And(self, expr: sp.And) -> str:
        return " and ".join(
            f"({_chain(self, links)})" if isinstance(links[0], sp.Or) else _chain(self, links)
            for links in layout.chains(sp.ordered(expr.args))
        )

    def _print_Or(self, expr: sp.Or) -> str:
        parts = sorted(expr.args, key=sp.default_sort_key)
        return " or ".join(self._print(a) if a.is_Relational else f"({self._print(a)})" for a in parts)

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        cases = (self._print(v) + (" otherwise" if c is sp.true else f" if {self._print(c)}") for v, c in expr.args)
        return "{" + "; ".join(cases) + "}"

    def _print_Root(self, expr: Root) -> str:
        variable, low, high = map(self._print, expr.args[1:4])
        equation = expr.equation()
        if equation.rel_op == "==":
            return f"[the {variable} in ({low}, {high}) with {self._print(equation)}]"
        return f"[the least {variable} from {low} to {high} with {self._print(equation)}]"

    def _print_Abs(self, expr: sp.Abs) -> str:
        return f"|{self._print(expr.args[0])}|"


class _Unicode(_Plain):
    times = "·"
    marks = _MARKS

    def _print_Symbol(self, expr: sp.Symbol) -> str:
        found = _INDEXED.fullmatch(expr.name)
        return _GREEK[found[1]] + expr.name[found.end(1) :] if found and found[1] in _GREEK else expr.name

    def _call(self, name: str, args: Any) -> str:
        if name == "sqrt" and (args[0].is_Integer or args[0] is sp.pi or args[0].is_Symbol):
            return f"√{self._print(args[0])}"
        return super()._call(_NAMES.get(name, name), args)

    def _print_Function(self, expr: sp.Function) -> str:
        return self._call(type(expr).__name__, expr.args)

    def _print_Pow(self, expr: sp.Pow, rational: bool = False) -> str:
        text = super()._print_Pow(expr)
        return text[:-2] + "²³"[expr.exp - 2] if expr.exp in (2, 3) else text

    def _print_Pi(self, expr: sp.Expr) -> str:
        return "π"

    def _print_Infinity(self, expr: sp.Expr) -> str:
        return "∞"

    def _print_NegativeInfinity(self, expr: sp.Expr) -> str:
        return "-∞"

    def _print_floor(self, expr: sp.floor) -> str:
        return f"⌊{self._print(expr.args[0])}⌋"

    def _print_ceiling(self, expr: sp.ceiling) -> str:
        return f"⌈{self._print(expr.args[0])}⌉"

    def _print_Integral(self, expr: sp.Integral) -> str:
        text = self.parenthesize(expr.function, PRECEDENCE["Add"])
        for variable, *ends in expr.limits:
            text = f"∫[{', '.join(map(self._print, ends))}] {text} d{self._print(variable)}"
        return text

    def _factor(self, factor: sp.Expr) -> str:
        return f"({self._print(factor)})" if isinstance(factor, sp.Integral) else super()._factor(factor)


class _Latex(_LaidOut, LatexPrinter):
    def _print_beta(self, expr: sp.Expr, exp: str | None = None) -> str:
        """SymPy's own leaves the arguments as plain text."""
        text = rf"\mathrm{{B}}\left({', '.join(map(self._print, expr.args))}\right)"
        return text if exp is None else f"{text}^{{{exp}}}"

    def _sum(self, expr: sp.Add) -> str:
        first, *rest = (self._print(term) for term in layout.terms(expr))
        return first + "".join(f" - {text[1:].lstrip()}" if text[0] == "-" else f" + {text}" for text in rest)

    def _product(self, factors: list[sp.Expr], enclosed: bool) -> str:
        text = ""
        for k, factor in enumerate(factors):
            part = self._sum(factor) if factor.is_Add else self._print(factor)
            is_open = factor.is_Add or isinstance(factor, sp.Integral | sp.Sum) and k < len(factors) - 1
            if is_open and not (enclosed and len(factors) == 1) or layout.is_negative(factor):
                part = rf"\left({part}\right)"
            is_spaced = k and (_WORD.match(part) or _WORD.match(self._print(factors[k - 1])))
            text += (r" \cdot " if part[0].isdigit() else r" \, " if is_spaced else " ") * bool(k) + part
        return text or "1"

    def _quotient(self, found: Quotient) -> str:
        if found.below and found.above and isinstance(found.above[-1], sp.Integral | sp.Sum):
            return f"{self._quotient(found._replace(above=found.above[:-1]))} {self._print(found.above[-1])}"
        above, below = self._product(found.above, bool(found.below)), self._product(found.below, True)
        return "-" * found.is_negative + (rf"\frac{{{above}}}{{{below}}}" if found.below else above)

    def _print_Pow(self, expr: sp.Pow) -> str:
        if layout.is_quotient(expr):
            return self._print_Mul(expr)
        if expr.exp is sp.S.Half:
            return rf"\sqrt{{{self._print(expr.base)}}}"
        base, exponent = self._print(expr.base), self._print(expr.exp)
        if re.fullmatch(r"-?\\frac\{[\w\\]+\}\{[\w\\]+\}", exponent):
            exponent = re.sub(r"\\frac\{(.*)\}\{(.*)\}", r"\1/\2", exponent)
        if expr.base.is_Function and not isinstance(expr.base, sp.exp | sp.Piecewise) and expr.exp.is_Integer:
            return rf"{{{base}}}^{{{exponent}}}"
        is_bare = expr.base.is_Symbol or expr.base is sp.pi or expr.base.is_Integer and expr.base > 0
        return (base if is_bare else rf"\left({base}\right)") + f"^{{{exponent}}}"

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        found = _INDEXED.fullmatch(expr.name)
        if found is None or len(found[1]) > 1 and found[1] not in _GREEK:
            word = expr.name.isascii() and expr.name.isalnum()
            return rf"\mathit{{{expr.name}}}" if word else rf"\text{{{latex_text(expr.name)}}}"
        letter, index = ("\\" if found[1] in _GREEK else "") + found[1], found[2] or found[3]
        if index is None:
            return letter
        return f"{letter}_{{{index}}}" if len(index) == 1 or index.isdigit() else rf"{letter}_{{\mathrm{{{index}}}}}"

    def _print_Relational(self, expr: sp.Rel) -> str:
        if expr.rel_op == "==" and expr.lhs == sp.floor(expr.rhs):
            return rf"{self._print(expr.rhs)} \in \mathbb{{Z}}"
        return str(super()._print_Relational(expr))

    def _print_And(self, expr: sp.And) -> str:
        return r" \wedge ".join(
            rf"\left({_chain(self, links)}\right)" if isinstance(links[0], sp.Or) else _chain(self, links)
            for links in layout.chains(sp.ordered(expr.args))
        )

    def _print_EulerGamma(self, expr: sp.Expr) -> str:
        return r"\gamma_{\mathrm{E}}"

    def _print_Piecewise(self, expr: sp.Piecewise) -> str:
        rows = (f"{self._print(value)} & {self._condition(condition)}" for value, condition in expr.args)
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"

    def _condition(self, condition: sp.Basic) -> str:
        return r"\text{otherwise}" if condition is sp.true else rf"\text{{if }} {self._print(condition)}"


def as_text(expr: sp.Basic) -> str:
    """One line that `text.parse` reads back."""
    return str(_Text().doprint(expr))


def as_pretty(expr: sp.Basic, *, unicode: bool = True) -> str:
    """One line for a reader, with mathematical signs or else in ASCII."""
    return str((_Unicode if unicode else _Plain)().doprint(expr))


def as_latex(expr: sp.Basic) -> str:
    r"""LaTeX for math mode, with amsmath and amssymb. It has no \operatorname, which some web pages refuse."""
    text = _Latex().doprint(expr).replace(r"\operatorname*{root}", r"\mathop{\mathrm{root}}\limits")
    return str(text.replace(r"\operatorname", r"\mathrm"))


def as_conditions(conditions: Iterable[sp.Basic], show: Callable[[sp.Basic], str]) -> list[str]:
    """Conditions that all hold, as a reader writes them: 0 < w < 1. `show` is `as_pretty` or `as_latex`."""
    return [show(sp.And(*links) if len(links) > 1 else links[0]) for links in layout.chains(conditions)]


def latex_text(text: str) -> str:
    """Any text, for LaTeX's text mode, in which it stays text."""
    return text.translate(_LATEX_TEXT)


def named_parts(formula: sp.Expr) -> tuple[sp.Expr, list[tuple[sp.Symbol, sp.Expr]]]:
    """The formula with a letter for each root and each long call that it repeats, and what the letters stand for.

    A part that needs the variable of an integral around it gets none. The formula is only for showing: its other
    parts stay as they were, unevaluated.
    """
    wanted = sp.ordered({*formula.atoms(Root), *_repeated(formula)})
    parts = [node for node in wanted if node.free_symbols <= formula.free_symbols]
    outer = [node for node in parts if not any(node != other and other.has(node) for other in parts)]
    taken = {symbol.name for symbol in formula.atoms(sp.Symbol)}
    letters = (name for name in chain("zwvu", (f"z{k}" for k in count(1))) if name not in taken)
    names: dict[sp.Basic, sp.Symbol] = {}
    distinct: list[tuple[sp.Symbol, sp.Expr]] = []
    for node in outer:
        twin = next((symbol for symbol, other in distinct if _are_twins(node, other)), None)
        names[node] = sp.Symbol(next(letters)) if twin is None else twin
        distinct += [(names[node], node)] * (twin is None)

    def named(part: sp.Basic) -> sp.Basic:
        if part in names or not part.has(*names):
            return names.get(part, part)
        args = list(map(named, part.args))
        return part.func(*args, evaluate=False) if isinstance(part, sp.Function) else part.func(*args)

    return named(formula), distinct


def _repeated(formula: sp.Expr) -> list[sp.Expr]:
    """The calls that one case of the formula writes so often, or at such length, that a letter is shorter."""
    if isinstance(formula, sp.Piecewise):
        return [node for value, _ in formula.args for node in _repeated(value)]
    if formula.has(Root, Table, sp.Piecewise, sp.Integral, sp.Sum):
        return []
    calls = Counter(node for node in sp.preorder_traversal(formula) if node.is_Function and node.free_symbols)
    return [
        node for node, times in calls.items() if (times - 1) * len([*sp.preorder_traversal(node)]) >= _WORTH_A_LETTER
    ]


def _are_twins(first: sp.Expr, second: sp.Expr) -> bool:
    """Whether two roots solve one equation on one interval, with all its signs turned."""
    is_alike = type(first) is type(second) is Root and first.args[1:4] == second.args[1:4]
    return is_alike and all(first.args[k] + second.args[k] == 0 for k in (0, -1))


def legend(*formulas: sp.Basic) -> list[tuple[sp.Expr, str]]:
    """Each special function in the formulas, at plain arguments, and what it is."""
    found = {type(node).__name__: node for formula in formulas for node in formula.atoms(sp.Function)}
    entries = {}
    for name, node in sorted(found.items()):
        if name in _MEANINGS:
            letters, meaning = _MEANINGS[name]
        elif isinstance(node, Special) and not node.has(Table):
            letters = " ".join([*"abc"[: len(node.args) - 1], "z"])
            meaning = (inspect.getdoc(type(node)) or name).partition("\n")[0].rstrip(".")
            meaning = re.sub(r"^(The|An?)\b", lambda article: article[0].lower(), meaning)
        else:
            continue
        entries[meaning] = type(node)(*map(sp.Symbol, letters.split()), evaluate=False)
    if any(formula.has(sp.EulerGamma) for formula in formulas):
        entries["the Euler-Mascheroni constant"] = sp.EulerGamma
    return [(call, meaning) for meaning, call in entries.items()]
