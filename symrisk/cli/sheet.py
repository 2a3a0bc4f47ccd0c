"""The sheet of formulas that `derive` prints, in each of its formats."""

import json
import re
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from symrisk.distribution.distribution import Distribution
from symrisk.distribution.names import Quantity
from symrisk.special import Root
from symrisk.symbolic.digits import form
from symrisk.symbolic.printing import as_conditions, as_latex, as_pretty, as_text, latex_text, legend, named_parts

FORMAT_VERSION = 1

_WIDEST_ALIGNED = 76
_NOTATION = {
    "cdf": ("distribution function", "F", "F_X"),
    "survival": ("survival function", "S", "S_X"),
    "density": ("density", "f", "f_X"),
    "quantile": ("quantile function", "Q", "Q_X"),
    "quantile_density": ("quantile density", "Q'", "Q'_X"),
    "superexpectation": ("superexpectation", "E_X", "E_X"),
    "conjugate_superexpectation": ("conjugate superexpectation", "E_X*", "E_X^*"),
    "superquantile": ("superquantile", "Qbar", r"\bar Q_X"),
    "superdistribution": ("superdistribution", "Fbar", r"\bar F_X"),
    "bpoe": ("buffered probability of exceedance", "bPOE", r"\mathrm{bPOE}_X"),
    "excess": ("expected excess", "H", "H_X"),
    "mean": ("mean", "E[X]", r"\mathrm{E}[X]"),
    "variance": ("variance", "Var(X)", r"\mathrm{Var}(X)"),
    "std": ("standard deviation", "std(X)", r"\sigma(X)"),
}
_Show = Callable[[sp.Basic], str]


@dataclass(frozen=True)
class Entry:
    """A quantity in its variable, with its `formula`, or else the `failure` (such as "undefined") and its `reason`."""

    quantity: Quantity
    options: dict[str, Any]
    variable: sp.Symbol | None
    formula: sp.Expr | None = None
    failure: str = ""
    reason: str = ""

    @property
    def shown_options(self) -> dict[str, Any]:
        """The options that differ from the method's defaults."""
        usual = {"order": 1, "side": "left" if self.quantity.name == "quantile" else "right"}
        return {name: value for name, value in self.options.items() if value != usual[name]}

    @property
    def is_for_levels(self) -> bool:
        """Whether the formula holds only for 0 < p < 1."""
        return self.quantity.argument == "p" and self.quantity.name != "conjugate_superexpectation"

    def notation(self) -> tuple[str, str, str]:
        """Its title, its letter, and its letter in LaTeX."""
        name, options = self.quantity.name, self.shown_options
        title, letter, latex = _NOTATION.get(name, (name.replace("_", " "), name, rf"\text{{{latex_text(name)}}}"))
        if "order" in options:
            order = sp.S(options["order"])
            title = f"second-order {title}" if order == 2 else f"{title} of order {order}"
            letter, latex = f"{letter}[{order}]", f"{latex}^{{({as_latex(order)})}}"
        if "side" in options:
            sign = "+" if options["side"] == "right" else "-"
            title, letter, latex = f"{title}, {options['side']} limit", letter + sign, f"{latex}^{{{sign}}}"
        return title, letter, latex


def _meanings(entries: list[Entry]) -> list[tuple[sp.Expr, str]]:
    return legend(*(entry.formula for entry in entries if entry.formula is not None))


def _law(X: Distribution, entries: list[Entry], plain: Callable[[str], str], show: _Show) -> str:
    """The call that makes the law, with each parameter spelt as in the formulas, and a = b for Eq(a, b)."""
    shown = [*X.conditions, *(entry.formula for entry in entries if entry.formula is not None)]
    symbols = {symbol.name: symbol for part in shown for symbol in part.free_symbols}
    call = repr(X)
    for condition in X.conditions:
        call = call.replace(str(condition), as_pretty(condition, unicode=False))
    words = re.split(r"(\b\w+\b(?![(=]))", textwrap.shorten(call, 400, placeholder=" ..."))
    return "".join(show(symbols[word]) if word in symbols else plain(word) for word in words)


def pretty(X: Distribution, entries: list[Entry], *, unicode: bool = True) -> str:
    """For a terminal: a title and a formula for each quantity, with a line for each case."""
    show = partial(as_pretty, unicode=unicode)
    lines = [f"X ~ {_law(X, entries, str, show)}"]
    if X.conditions:
        lines.append("where " + ", ".join(as_conditions(X.conditions, show)))
    for entry in entries:
        title, letter, _ = entry.notation()
        if entry.formula is None:
            lines += ["", f"{title}  [{entry.failure}]", textwrap.indent(textwrap.fill(entry.reason, 100), "  ")]
            continue
        levels = f", for 0 < {entry.variable} < 1" if entry.is_for_levels else ""
        name = letter if entry.variable is None else f"{letter}({entry.variable})"
        lines += ["", f"{title}{levels}  [{form(entry.formula)}]"]
        formula, parts = named_parts(entry.formula)
        lines += [f"  {line}" for line in _laid_out(name, formula, entry.variable, show)]
        for symbol, part in parts:
            meaning = f"is {show(part)[1:-1]}" if isinstance(part, Root) else f"= {show(part)}"
            lines.append(f"  where {show(symbol)} {meaning}")
    if meanings := _meanings(entries):
        lines += ["", *(f"{show(call)} is {meaning}." for call, meaning in meanings)]
    return "\n".join(lines)


def _laid_out(name: str, formula: sp.Expr, variable: sp.Symbol | None, show: _Show) -> Iterator[str]:
    """Cases in the parameters that hold further cases become headings; the others are rows."""
    if not isinstance(formula, sp.Piecewise):
        yield f"{name} = {show(formula)}"
    elif any(isinstance(value, sp.Piecewise) for value, _ in formula.args):
        for k, (value, condition) in enumerate(formula.args):
            yield "otherwise:" if condition is sp.true else f"{'else ' * bool(k)}if {show(condition)}:"
            yield from (f"  {line}" for line in _laid_out(name, value, variable, show))
    else:
        values = [show(value) for value, _ in formula.args]
        width = max((len(text) for text in values if len(text) <= _WIDEST_ALIGNED), default=0)
        conditions = _ranges([condition for _, condition in formula.args], variable, show)
        for k, (value, condition) in enumerate(zip(values, conditions, strict=True)):
            yield f"{name if k == 0 else ' ' * len(name)} = {value:<{width}}   {condition}"


def _ranges(conditions: list[sp.Basic], variable: sp.Symbol | None, show: _Show) -> Iterator[str]:
    """Each condition, with the lower end that those before it imply. The first case that fits always applies."""
    at_most = show(sp.Le(sp.Symbol("a"), 0))[2:-2]
    end, mark = None, "<"
    for condition in conditions:
        is_step = variable is not None and condition.is_Relational and condition.lhs == variable
        is_upper = is_step and condition.rel_op in ("<", "<=")
        if condition is sp.true:
            yield (
                "otherwise"
                if end is None
                else f"if {show((sp.Gt if mark == '<' else sp.Ge)(variable, end, evaluate=False))}"
            )
        else:
            yield "if " + (f"{show(end)} {mark} " if is_upper and end is not None else "") + show(condition)
        if is_upper:
            end, mark = condition.rhs, at_most if condition.rel_op == "<" else "<"
        elif is_step and condition.rel_op == "==" and condition.rhs == end:
            mark = "<"
        else:
            end = None


def text(X: Distribution, entries: list[Entry]) -> str:
    """A line for each quantity, whose right side can be typed back in. All else follows a #."""
    lines = [f"# X ~ {X!r}"]
    if X.conditions:
        lines.append("# where " + ", ".join(as_conditions(X.conditions, partial(as_pretty, unicode=False))))
    for entry in entries:
        arguments = [str(entry.variable)] * (entry.variable is not None)
        arguments += [f"{name}={value}" for name, value in entry.shown_options.items()]
        call = f"{entry.quantity.name}({', '.join(arguments)})"
        if entry.formula is None:
            lines.append(f"# {call} is {entry.failure}: {entry.reason}")
        else:
            levels = f", for 0 < {entry.variable} < 1" if entry.is_for_levels else ""
            lines += [f"# {form(entry.formula)}{levels}:", f"{call} = {as_text(entry.formula)}"]
    return "\n".join([*lines, *(f"# {as_text(call)} is {meaning}" for call, meaning in _meanings(entries))])


def latex(X: Distribution, entries: list[Entry]) -> str:
    """A passage for a document that loads amsmath and amssymb."""
    conditions = as_conditions(X.conditions, as_latex)
    where = ", where " + ", ".join(f"${condition}$" for condition in conditions) if conditions else ""
    name = _law(X, entries, latex_text, lambda symbol: f"${as_latex(symbol)}$")
    parts = [rf"Let $X$ have the law \texttt{{{name}}}{where}."]
    for entry in entries:
        title, _, letter = entry.notation()
        if entry.formula is None:
            parts.append(rf"The {latex_text(title)} is {entry.failure}: \texttt{{{latex_text(entry.reason)}}}.")
            continue
        variable = "" if entry.variable is None else as_latex(entry.variable)
        levels = f", for $0 < {variable} < 1$" if entry.is_for_levels else ""
        formula, named = named_parts(entry.formula)
        equations = [f"{letter}{f'({variable})' if variable else ''} = {as_latex(formula)}"]
        equations += [f"{as_latex(symbol)} = {as_latex(part)}" for symbol, part in named]
        displays = "\nwhere\n".join(f"\\[\n  {equation}\n\\]" for equation in equations)
        parts.append(f"The {latex_text(title)} ({form(entry.formula)} form){levels}:\n{displays}")
    meanings = "\n".join(f"${as_latex(call)}$ is {meaning}." for call, meaning in _meanings(entries))
    return "\n\n".join([*parts, meanings] if meanings else parts)


def as_json(X: Distribution, entries: list[Entry]) -> str:
    """For programs."""

    def described(entry: Entry) -> dict[str, Any]:
        options = {name: value if isinstance(value, int) else str(value) for name, value in entry.options.items()}
        head = {"quantity": entry.quantity.name, **options, "variable": entry.variable and entry.variable.name}
        if entry.formula is None:
            return head | {"error": entry.failure, "reason": entry.reason}
        levels = {"for": f"0 < {entry.variable} < 1"} if entry.is_for_levels else {}
        formula = entry.formula
        return head | levels | {"form": form(formula), "text": as_text(formula), "latex": as_latex(formula)}

    sheet = {
        "version": FORMAT_VERSION,
        "distribution": repr(X),
        "conditions": [as_text(condition) for condition in X.conditions],
        "quantities": [described(entry) for entry in entries],
        "legend": {as_text(call): meaning for call, meaning in _meanings(entries)},
    }
    return json.dumps(sheet, indent=2)
