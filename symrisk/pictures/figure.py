"""Six panels: functions of x above, and below each its inverse or its conjugate."""

import io
import math
import textwrap
from functools import partial
from typing import Any

from symrisk.distribution.distribution import Distribution, distribution
from symrisk.errors import InvalidInputError
from symrisk.pictures.curves import Curves, Line, curves

_BLUE, _ORANGE, _GREEN, _GREY = "#0072b2", "#d55e00", "#009e73", "#777777"
_TITLE_PAD = 16
_LEVELS = (-0.04, 1.04)
_INFINITE = r"$E[X_+] = \infty$, so" + "\n"


def plot(X: Distribution, *, title: str | None = None) -> Any:
    """The paper's pictures of X as a matplotlib `Figure`, with jumps filled in. It is not registered with pyplot."""
    if symbols := distribution(X, "what is plotted").free_symbols:
        names = ", ".join(sorted(symbol.name for symbol in symbols))
        raise InvalidInputError(f"a picture needs numbers, and {X!r} has symbols in it; give a value for {names}")
    try:
        from matplotlib.figure import Figure  # noqa: PLC0415 - an optional extra
    except ImportError:
        raise ImportError("pictures need matplotlib; install it with: pip install matplotlib") from None
    found = curves(X)
    figure = Figure(figsize=(11, 7.4), layout="constrained")
    figure.suptitle(textwrap.shorten(repr(X), 120, placeholder=" ...") if title is None else title, parse_math=False)
    panels = (_curve, _distributions, _superexpectation, _inverse, _quantiles, _conjugate)
    for axes, draw in zip(figure.subplots(2, 3).flat, panels, strict=True):
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="#eeeeee", linewidth=0.6)
        draw(axes, found)
        _shorten_ticks(axes)
    figure._repr_png_ = partial(rendered, figure, "png")  # a notebook shows it even if pyplot was never imported
    return figure


def rendered(figure: Any, kind: str, dpi: int = 100) -> bytes:
    """The figure as a file of this kind."""
    stream = io.BytesIO()
    figure.savefig(stream, format=kind, dpi=dpi)
    return stream.getvalue()


def _shorten_ticks(axes: Any) -> None:
    """Keep long tick labels apart, and the title clear of a common factor such as 1e6 above the axis."""
    axes.ticklabel_format(scilimits=(-3, 4))
    if len(axes.get_xticks()):
        axes.locator_params(axis="x", nbins=6)
    axes.set_title(axes.get_title(), y=1, pad=_TITLE_PAD)


def _draw(axes: Any, line: Line, colour: str, label: str | None = None, **style: Any) -> None:
    finite = [(a, b) for a, b in line if math.isfinite(a) and math.isfinite(b)]
    if finite:
        axes.plot(*zip(*finite, strict=True), color=colour, label=label, **{"linewidth": 1.8} | style)


def _legend(axes: Any) -> None:
    """In one row below the panel, where it hides no curve."""
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3, frameon=False, borderpad=0, borderaxespad=0)


def _swapped(line: Line) -> Line:
    return [(b, a) for a, b in line]


def _note(axes: Any, text: str, alone: bool = False) -> None:
    place = {"x": 0.5, "y": 0.5, "ha": "center", "va": "center"} if alone else {"x": 0.03, "y": 0.8, "va": "top"}
    axes.text(s=text, transform=axes.transAxes, color=_GREY, **place)
    if alone:
        axes.set(xticks=[], yticks=[])


def _curve(axes: Any, found: Curves) -> None:
    axes.set(title=r"Characteristic curve $\Gamma_X$", xlabel="$x$", ylabel="$p$", xlim=found.window, ylim=_LEVELS)
    _draw(axes, found.graph, _BLUE)


def _inverse(axes: Any, found: Curves) -> None:
    axes.set(title=r"Its inverse $\Delta_X$", xlabel="$p$", ylabel="$x$", xlim=_LEVELS, ylim=found.window)
    _draw(axes, _swapped(found.graph), _BLUE)


def _distributions(axes: Any, found: Curves) -> None:
    axes.set(title="Distribution and superdistribution", xlabel="$x$", xlim=found.window, ylim=_LEVELS)
    _draw(axes, found.graph, _BLUE, "$F_X$")
    left, right = found.window
    rising = _swapped(found.superquantile)
    before = [(left, 0.0)] if any(left < x and p < 0.001 for x, p in rising) else []
    after = [(right, 1.0)] if found.support[1] < right else []
    _draw(axes, before + rising + after if rising else [(left, 0), (right, 0)], _ORANGE, r"$\bar F_X$", linestyle="--")
    _legend(axes)


def _quantiles(axes: Any, found: Curves) -> None:
    axes.set(title="Quantile and superquantiles", xlabel="$p$", xlim=_LEVELS, ylim=found.window)
    low, high = found.support
    _draw(axes, [(p, x) for x, p in found.graph if low <= x <= high], _BLUE, "$Q_X$")
    _draw(axes, found.superquantile, _ORANGE, r"$\bar Q_X$", linestyle="--")
    _draw(axes, found.second_order, _GREEN, r"$\bar{\bar Q}_X$", linestyle="-.")
    left, right = found.window
    if second := [value for p, value in found.second_order if p <= 0.5 and value < math.inf]:
        axes.set_ylim(left, max(right, second[-1] + (second[-1] - left) / 10))
    if not found.superquantile:
        _note(axes, _INFINITE + r"$\bar Q_X = \infty$")
    _legend(axes)


def _superexpectation(axes: Any, found: Curves) -> None:
    axes.set(title="Superexpectation $E_X$", xlabel="$x$", xlim=found.window)
    if not found.superexpectation:
        return _note(axes, _INFINITE + r"$E_X(x) = \infty$ for every $x$", alone=True)
    _draw(axes, found.superexpectation, _BLUE, "$E_X$", zorder=3)
    _draw(axes, [(x, x) for x in found.window], _GREY, "$x$", linewidth=1, linestyle="--")
    _draw(axes, [(x, found.mean) for x in found.window], _GREY, "$E[X]$", linewidth=1, linestyle=":")
    lowest, highest = found.superexpectation[0][1], found.superexpectation[-1][1]
    lowest = min(lowest, found.window[1], found.mean if found.mean > -math.inf else lowest)
    axes.set_ylim(lowest - (highest - lowest) / 5, highest + (highest - lowest) / 20)
    _legend(axes)
    return None


def _conjugate(axes: Any, found: Curves) -> None:
    axes.set(title="Its conjugate $E_X^*$", xlabel="$p$", xlim=_LEVELS)
    if not found.superquantile:
        return _note(axes, _INFINITE + r"$E_X^*(p) = -\infty$", alone=True)
    _draw(axes, found.conjugate, _BLUE)
    bottom, top = axes.get_ylim()
    top += (top - bottom) / 8
    for p, value in found.conjugate[-1:] + found.conjugate[:1] * math.isfinite(found.mean):  # it is oo beyond its ends
        _draw(axes, [(p, value), (p, top)], _GREY, linewidth=1, linestyle=":")
        _draw(axes, [(p, value)], _BLUE, marker="o", markersize=4)
    axes.set_ylim(bottom, top)
    return None
