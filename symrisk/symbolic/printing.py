"""Formulas as they would be set in print."""

import sympy as sp


def as_text(expr: sp.Basic) -> str:
    """One line that `text.parse` reads back."""
    return sp.sstr(expr)


def as_latex(expr: sp.Basic) -> str:
    """LaTeX for math mode."""
    return sp.latex(expr)
