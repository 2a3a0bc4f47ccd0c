"""A public object at heart: the call that made it, and a way to build its curve in any case of the parameters."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Generic, Self, TypeVar

import sympy as sp

from symrisk.errors import InvalidInputError
from symrisk.symbolic.cases import by_cases, cases
from symrisk.symbolic.context import NOTHING, Context, Contradiction, symbols_of
from symrisk.symbolic.decide import less, resolve
from symrisk.symbolic.exact import conditions as read_conditions
from symrisk.symbolic.exact import exact, finite, formula, interval, variable
from symrisk.symbolic.normal import truth
from symrisk.symbolic.printing import as_text

Built = TypeVar("Built")

_MOST_CASES_KEPT = 64
_SUM, _PRODUCT, _ATOM = range(3)


@dataclass(frozen=True)
class Call:
    """A public function with exact arguments. It gives an object its text, its identity, its pickle and its `subs`."""

    function: Callable[..., Any]
    template: str
    """Its text, with {0}, {1}, ... for single arguments, {args} for all, and {rest} for all but the first."""
    args: tuple = ()
    options: tuple[tuple[str, Any], ...] = ()
    bound: sp.Symbol | None = None
    """The variable in which a formula among the arguments is written."""

    def __call__(self) -> Any:
        return self.function(*self.args, **dict(self.options))

    def __str__(self) -> str:
        shown = [_text(arg) for arg in self.args] + [f"{name}={_text(value)}" for name, value in self.options]
        operands = [
            f"({text})" if _binding(arg) < self._binding_at(f"{{{k}}}") else text
            for k, (arg, text) in enumerate(zip(self.args, shown, strict=False))
        ]
        return self.template.format(*operands, args=", ".join(shown), rest=", ".join(shown[1:]))

    def _binding_at(self, slot: str) -> int:
        """How tightly an operand has to hold together at a slot of the template."""
        before, _, after = self.template.partition(slot)
        if after.startswith(".") or before.endswith(("/", "*", "-")):
            return _ATOM
        return _PRODUCT if after.startswith(("*", "/")) or before.endswith("- ") else _SUM

    def symbols(self) -> frozenset[sp.Symbol]:
        """The parameters."""
        found: set[sp.Symbol] = set()
        for leaf in _leaves((self.args, self.options)):
            found |= leaf.free_symbols if isinstance(leaf, Recipe) else leaf.free_symbols - {self.bound}
        return frozenset(found)

    def substituted(self, values: dict[sp.Symbol, sp.Expr]) -> "Call":
        """The call with other values for its parameters."""
        own = {old: new for old, new in values.items() if old != self.bound}
        bound = self.bound
        if bound is not None and any(bound in symbols_of(new) for new in own.values()):
            own[self.bound] = bound = sp.Symbol(bound.name + "_")

        def change(value: Any) -> Any:
            if isinstance(value, tuple):
                return type(value)(map(change, value))
            if isinstance(value, sp.Rel):
                return sp.Rel(change(value.lhs), change(value.rhs), value.rel_op, evaluate=False)
            if isinstance(value, Recipe):
                return value._call.substituted(values)()
            return value.subs(own, simultaneous=True) if isinstance(value, sp.Basic) and value.free_symbols else value

        return replace(self, args=change(self.args), options=change(self.options), bound=bound)


class Pairs(tuple):
    """The items of a mapping among the arguments of a `Call`. Unlike a dict it can be hashed, and keys may collide."""

    def items(self) -> "Pairs":
        """Itself."""
        return self


def _leaves(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple):
        for item in value:
            yield from _leaves(item)
    elif isinstance(value, sp.Basic | Recipe):
        yield value


def _text(value: Any) -> str:
    if isinstance(value, Pairs):
        return "{" + ", ".join(f"{_text(key)}: {_text(item)}" for key, item in value) + "}"
    if isinstance(value, tuple):
        return "[" + ", ".join(f"({_text(v)[1:-1]})" if isinstance(v, tuple) else _text(v) for v in value) + "]"
    return as_text(value) if isinstance(value, sp.Basic) else repr(value)


def _binding(value: Any) -> int:
    if isinstance(value, Recipe):
        template = value._call.template
        return _ATOM if template.endswith(")") else _SUM if " " in template else _PRODUCT
    if not isinstance(value, sp.Expr) or value.is_Symbol or value.is_Integer and value >= 0:
        return _ATOM
    return _SUM if value.is_Add else _PRODUCT


def open_conditions(conditions: Iterable[sp.Basic]) -> tuple[sp.Basic, ...]:
    """The conditions that do not hold by themselves."""
    return tuple(condition for condition in conditions if truth(condition, NOTHING) is not True)


def context_of(conditions: Iterable[sp.Basic]) -> Context:
    """The context in which all the conditions hold."""
    ctx = NOTHING
    for condition in conditions:
        try:
            ctx = ctx.given([condition])
        except Contradiction:
            also = " together with the other conditions" if condition.free_symbols else ""
            raise InvalidInputError(f"the condition {condition} cannot hold{also}") from None
    return ctx


def formula_call(
    function: Any, name: str, expr: Any, x: Any, what: str, given: Any, **intervals: Any
) -> tuple[Call, tuple]:
    """The exact call of a constructor that takes a formula, and the conditions among its arguments."""
    known = {
        s for item in (given if isinstance(given, list | tuple) else [given]) for s in getattr(item, "free_symbols", ())
    }
    expr, x = formula(expr, x, what, known)
    symbols = expr.free_symbols | known
    options = {key: interval(value, f"the {key}", symbols) for key, value in intervals.items() if value is not None}
    conditions = read_conditions(given, symbols.union(*(end.free_symbols for ends in options.values() for end in ends)))
    if any(x in item.free_symbols for item in (*conditions, *(end for ends in options.values() for end in ends))):
        raise InvalidInputError(
            f"the conditions and the ends of an interval are about parameters, so they cannot hold {x}"
        )
    options |= {"given": open_conditions(conditions)} if open_conditions(conditions) else {}
    return Call(function, name + "({args})", (expr, x), tuple(options.items()), bound=x), conditions


def interval_of(call: Call, key: str, ctx: Context) -> tuple[sp.Expr, sp.Expr]:
    """The interval among the options of a call, by default the whole line."""
    low, high = (resolve(end, ctx) for end in dict(call.options).get(key, (-sp.oo, sp.oo)))
    if less(high, low, ctx) or low == sp.oo or high == -sp.oo:
        raise InvalidInputError(f"the {key} from {low} to {high} is empty")
    return low, high


class Recipe(Generic[Built]):
    """An immutable object that is built anew, lazily, under each case of its parameters that a question leads to."""

    _call: Call
    _build: Callable[[Context], Built]
    _conditions: tuple[sp.Basic, ...]
    _ctx: Context
    _built: dict[Context, Built]

    @classmethod
    def _made(cls, call: Call, build: Callable[[Context], Built], conditions: Iterable[sp.Basic] = ()) -> Self:
        made = object.__new__(cls)
        made._set_up(call, build, conditions)
        return made

    def _set_up(self, call: Call, build: Callable[[Context], Built], conditions: Iterable[sp.Basic]) -> None:
        inherited = [c for leaf in _leaves(call.args) if isinstance(leaf, Recipe) for c in leaf._conditions]
        every = tuple(dict.fromkeys([*inherited, *conditions]))
        ctx = context_of(every)
        vars(self).update(_call=call, _build=build, _conditions=open_conditions(every), _ctx=ctx, _built={})

    def _checked(self) -> Self:
        """Build now, in every case, so that bad input is refused at once."""
        cases(self._under, self._ctx)
        return self

    def _under(self, ctx: Context) -> Built:
        found = self._built.get(ctx)
        if found is None:
            if len(self._built) > _MOST_CASES_KEPT:
                self._built.clear()
            found = self._built[ctx] = self._build(ctx)
        return found

    def _ask(self, question: Callable[..., Any], *arguments: sp.Expr) -> Any:
        """`question(built, *arguments)` in every case of the parameters, as one formula."""
        return by_cases(lambda ctx: question(self._under(ctx), *(resolve(a, ctx) for a in arguments)), self._ctx)

    def _exact(self, value: Any, name: str, suspect: bool = False) -> sp.Expr:
        return exact(value, name, self.free_symbols if isinstance(value, str) else (), suspect=suspect)

    def _finite(self, value: Any, name: str, suspect: bool = False) -> sp.Expr:
        return finite(self._exact(value, name, suspect), name)

    def _derived(
        self, method: str, build: Callable[[Context], Any], *args: Any, kind: Any = None, **options: Any
    ) -> Any:
        """The object that a method of this one returns."""
        call = Call(getattr(type(self), method), f"{{0}}.{method}({{rest}})", (self, *args), tuple(options.items()))
        return (kind or type(self))._made(call, build)

    @property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        """The symbolic parameters."""
        return self._call.symbols()

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """What is assumed of the parameters, beyond their symbols' own assumptions."""
        return self._conditions

    def assuming(self, *conditions: Any) -> Self:
        """The same, with more inequalities assumed of its parameters."""
        more = open_conditions(read_conditions(conditions, self.free_symbols))
        return self._made(Call(type(self).assuming, "{0}.assuming({rest})", (self, *more)), self._under, more)

    def subs(self, mapping: Any, value: Any = None) -> Self:
        """The same, with checked values for some parameters: `subs({a: 2})` or `subs(a, 2)`."""
        pairs = (
            [(mapping, value)] if value is not None else mapping.items() if isinstance(mapping, Mapping) else mapping
        )
        values = {}
        try:
            for key, new in pairs:
                symbol = variable(key, self.free_symbols)
                values[symbol] = self._exact(new, f"the value of {symbol}", suspect=True)
        except TypeError:
            raise InvalidInputError(f"subs needs a mapping from symbols to values, not {mapping!r}") from None
        for symbol, new in values.items():
            for name, fact in symbol.assumptions0.items():
                if name in ("positive", "negative", "nonnegative", "nonpositive", "integer") and getattr(
                    new, f"is_{name}"
                ) not in (fact, None):
                    raise InvalidInputError(
                        f"{symbol} is declared {'' if fact else 'not '}{name}, so it cannot be {new}"
                    )
        return self._call.substituted(values)()

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    def __repr__(self) -> str:
        return str(self._call)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recipe) and self._call == other._call

    def __hash__(self) -> int:
        return hash(self._call)

    def __reduce__(self) -> tuple:
        return self._call, ()
