"""Derivatives in a shape parameter, which have no name."""

from typing import Any, ClassVar

import sympy as sp

from symrisk.special.implicit import integral

_T = sp.Dummy("t", real=True)


class Shaped:
    """Mixin for a special function that is a constant plus the integral of its slope from `origin`."""

    origin: ClassVar[sp.Expr] = sp.S.Zero
    args: tuple[sp.Expr, ...]
    func: Any

    def fdiff(self, argindex: int = 1) -> sp.Expr:
        *shapes, z = self.args
        if argindex == len(self.args):
            return self.func(*self.args, evaluate=False).slope()
        shape, shapes[argindex - 1] = shapes[argindex - 1], (free := sp.Dummy(positive=True))
        slope = self.func(*shapes, _T, evaluate=False).slope()
        return integral(slope.diff(free).xreplace({free: shape}), _T, self.origin, z)
