"""A quantity with its options: what a verification, a table and an audit are about."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symrisk.distribution.distribution import Distribution, distribution
from symrisk.distribution.names import QUANTITIES, quantity
from symrisk.distribution.quantities import HIGHEST_ORDER
from symrisk.errors import InvalidInputError
from symrisk.symbolic.context import symbols_of
from symrisk.symbolic.exact import exact


@dataclass(frozen=True)
class Question:
    """A method of `Distribution` and its options, defaults included. With `tail`, a point stands for 1 - p."""

    name: str
    options: tuple[tuple[str, Any], ...] = ()
    tail: bool = False

    @classmethod
    def of(cls, name: Any, options: dict[str, Any], tail: Any = False) -> "Question":
        """The checked question for a quantity's name or alias. An option that is None is not given."""
        found = quantity(name)
        defaults = {"order": 1, "side": "right" if found.name == "cdf" else "left"}
        chosen = {option: defaults[option] for option in found.options}
        for option, value in options.items():
            if value is not None and option not in chosen:
                takes = " and ".join([*found.options, *["tail"] * (found.argument == "p")])
                raise InvalidInputError(f"{found.name} has no option {option}; it takes {takes or 'none'}")
            chosen |= {} if value is None else {option: value}
        if "order" in chosen:
            order = exact(chosen["order"], "the order")
            if not order.is_Integer or not 0 <= order <= HIGHEST_ORDER:
                raise InvalidInputError(f"the order must be a whole number from 0 to {HIGHEST_ORDER}, not {order}")
            chosen["order"] = int(order)
        if chosen.get("side", "left") not in ("left", "right"):
            raise InvalidInputError(f'side must be "left" or "right", not {chosen["side"]!r}')
        if not isinstance(tail, bool):
            raise InvalidInputError(f"tail must be True or False here, not {tail!r}; the points are then the tails")
        if tail and found.argument != "p":
            raise InvalidInputError(f"tail goes with a function of the level, and {found.name} is not one")
        return cls(found.name, tuple(chosen.items()), tail)

    @property
    def argument(self) -> str | None:
        """What a point is: "x", "p" or "tail"; None for a quantity such as the mean."""
        return "tail" if self.tail else QUANTITIES[self.name].argument

    def point(self, value: Any, suspect: bool = True) -> sp.Expr:
        """A point as an exact number."""
        label = {"x": "the point", "p": "the level p", "tail": "the tail"}[self.argument or "x"]
        point = exact(value, label, suspect=suspect and self.argument != "x")
        if symbols_of(point):
            raise InvalidInputError(f"{label} must be a number, not {value}")
        return point

    def exact(self, X: Distribution, point: sp.Expr | None) -> sp.Expr:
        """The quantity at a point, by the distribution's own method."""
        method, options = getattr(X, self.name), dict(self.options)
        if self.tail:
            return method(tail=point, **options)
        return method(**options) if point is None else method(point, **options)

    def text(self, point: Any = None) -> str:
        """The call, such as superquantile(0.95, order=2), without the options that are at their defaults."""
        usual = Question.of(self.name, {}).options
        words = [] if self.argument is None else [f"tail={point}" if self.tail and point != "tail" else str(point)]
        words += [f"{name}={value!r}" for name, value in self.options if (name, value) not in usual]
        return f"{self.name}({', '.join(words)})"


def numeric(X: Any, remedy: str = "use subs") -> Distribution:
    """`X`, which has to be a distribution with a number for every parameter."""
    if symbols := distribution(X, "X").free_symbols:
        names = ", ".join(sorted(symbol.name for symbol in symbols))
        raise InvalidInputError(f"a value is needed for {names} before there can be digits; {remedy}")
    return X
