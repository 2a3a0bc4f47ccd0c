"""The curves of a distribution as broken lines of floats."""

import math
from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from symrisk.convex import arc
from symrisk.distribution.distribution import Distribution
from symrisk.errors import InvalidInputError, PrecisionError, UndecidedError
from symrisk.numeric.precision import is_infinite
from symrisk.numeric.value import enclose
from symrisk.special import Table

Line = list[tuple[float, float]]

_GRID = 80
_LARGEST_RISE = 1 / 50
"""The most that F may rise between two points of a smooth curve."""
_SMALLEST_STEP = 1 / 250
"""A staircase is followed down to atoms of this mass, which is about a pixel."""
_LAGUERRE = ((0.41577456, 0.71109301), (2.29428036, 0.27851773), (6.28994508, 0.01038926))
"""Nodes and weights for an integral against exp(-u)."""
_FAR = sp.Rational(1, 1000)


@dataclass(frozen=True)
class Curves:
    """What is drawn. Where E[X+] is infinite, the last three are empty."""

    window: tuple[float, float]
    support: tuple[float, float]
    mean: float
    graph: Line
    """(x, p) along the graph of F with its jumps filled in, (3.5)."""
    superexpectation: Line
    superquantile: Line
    second_order: Line

    @property
    def conjugate(self) -> Line:
        """E_X*, (3.18): minus 1 - p times the superquantile."""
        return [(p, -(1 - p) * value if p < 1 else 0.0) for p, value in self.superquantile]


def _float(number: sp.Expr) -> float:
    if number.is_Rational or number.is_infinite:
        return float(number)
    ball = enclose(number, 40)
    return (math.inf if ball > 0 else -math.inf) if is_infinite(ball) else float(ball)


def curves(X: Distribution) -> Curves:
    """The curves of a law without symbols, over a window that shows its body."""
    support = _float(X.support.inf), _float(X.support.sup)
    middle = _float(X.superquantile(sp.S.Half))
    window = _window(X, support, middle)
    nodes = _nodes(X, window)
    graph = [(x, p) for x, (_, below, above) in nodes.items() for p in dict.fromkeys((below, above))]
    beyond = [p for p in sorted(_levels(80)) if graph[-1][1] < p < 0.999]
    graph += [(_float(X.quantile(p)), float(p)) for p in beyond]  # the panel of quantiles may be taller
    if middle == math.inf:
        return Curves(window, support, math.inf, graph, [], [], [])
    atoms = [(below, above) for _, below, above in nodes.values() if above - below > _LARGEST_RISE]
    corners = {sp.Rational(f"{level:.6f}") for atom in atoms for level in atom}
    first = [(float(p), _float(X.superquantile(p))) for p in sorted(_levels(80) | corners)]
    every = len(nodes) // _GRID
    kept = [x for k, (x, (_, below, above)) in enumerate(nodes.items()) if k % every == 0 or below < above]
    convex = [(x, _float(X.superexpectation(nodes[x][0]))) for x in sorted({*kept, window[1]})]
    return Curves(
        window,
        support,
        first[0][1],
        graph,
        convex,
        first,
        _second_order(X, first, is_fine=not atoms and _is_lattice(X)),
    )


def _is_lattice(X: Distribution) -> bool:
    return any(part.jumps(arc.Y) and not part.at.y.has(Table) for part in X._under(X._ctx).arcs)


def _levels(count: int) -> set[sp.Rational]:
    """Levels from 0 to 1 that crowd towards both ends."""
    return {sp.Rational(f"{math.sin(math.pi * k / (2 * count)) ** 2:.6f}") for k in range(count + 1)}


def _second_order(X: Distribution, first: Line, is_fine: bool) -> Line:
    """The mean of the superquantile over (p, 1): exact beyond a high level, and by trapezoids from there down.

    An exact value at each level could be a quadrature each. The other curves are worth seeing even if this one fails.
    """
    body = [(p, value) for p, value in first if p < 0.995 and math.isfinite(value)]
    top = body[-1][0]
    try:
        if is_fine:  # the exact value would be a sum over very many atoms
            tail = sum(w * _float(X.superquantile(tail=f"{(1 - top) * math.exp(-u):.4e}")) for u, w in _LAGUERRE)
        else:
            tail = _float(X.superquantile(f"{top:.6f}", order=2))
    except (PrecisionError, UndecidedError):
        return []
    line = [(top, tail)]
    for (q, upper), (p, lower) in pairwise(reversed(body)):
        line.append((p, ((1 - q) * line[-1][1] + (q - p) * (lower + upper) / 2) / (1 - p)))
    return [*reversed(line), first[-1]]


def _window(X: Distribution, support: tuple[float, float], middle: float) -> tuple[float, float]:
    """The support, cut where its tails are long, yet wide enough to show the superquantile at 1/2."""
    far_low, low, high, far_high = (_float(X.quantile(p)) for p in (_FAR, 100 * _FAR, 1 - 100 * _FAR, 1 - _FAR))
    spread = high - low or far_high - far_low or support[1] - support[0]
    spread = spread if 0 < spread < math.inf else max(1.0, abs(low) / 10)
    left = support[0] if support[0] >= low - 2 * spread else max(far_low, low - 2 * spread)
    right = support[1] if support[1] <= high + 2 * spread else min(far_high, high + 2 * spread)
    if middle < math.inf:
        right = max(right, min(support[1], middle + (middle - left) / 2))
    margin = (right - left) / 10 or spread
    left, right = left - margin, right + margin
    is_blurred = low == high and X.quantile(100 * _FAR) != X.quantile(1 - 100 * _FAR)
    if is_blurred or not 1e-12 * max(abs(left), abs(right), 1e-280) < right - left < 1e300:
        raise InvalidInputError(f"the values of {X!r} cannot be told apart as floats; shift or scale it first")
    return left, right


def _nodes(X: Distribution, window: tuple[float, float]) -> dict[float, tuple[sp.Expr, float, float]]:
    """Increasing points, each as (exact x, F(x-), F(x)): a grid, the corners, and more wherever F is steep."""
    left, right = window
    arcs = X._under(X._ctx).arcs
    has_steps = any(part.jumps(arc.Y) or part.jumps(arc.X) for part in arcs)
    nodes: dict[float, tuple[sp.Expr, float, float]] = {}

    def add(point: sp.Expr, may_jump: bool) -> float:
        if left <= (x := _float(point)) <= right and (may_jump or x not in nodes):
            above = _float(X.cdf(point))
            nodes[x] = point, _float(X.cdf(point, side="left")) if may_jump else above, above
        return x

    for corner in dict.fromkeys(end.x for part in arcs for end in (part.start, part.end)):
        add(corner, True)
    for x in [left, right, *(left + (right - left) * k / _GRID for k in range(1, _GRID))]:
        add(sp.Rational(x), False)
    waiting = list(pairwise(sorted(nodes)))
    while waiting:
        a, b = waiting.pop()
        rise = nodes[b][1] - nodes[a][2]
        if rise <= (_SMALLEST_STEP if has_steps else _LARGEST_RISE):
            continue
        if b - a > (right - left) / 2000:
            x = add(sp.Rational((a + b) / 2), False)
            if rise <= _LARGEST_RISE and 0.4 < (nodes[x][2] - nodes[a][2]) / rise < 0.6:
                continue  # many small steps, evenly spread
        else:  # so steep a rise is an atom, or else is drawn as it is
            x = add(X.quantile(f"{nodes[a][2] + rise / 2:.6f}"), True) if has_steps else a
        waiting += [(a, x), (x, b)] if a < x < b else []
    return dict(sorted(nodes.items()))
