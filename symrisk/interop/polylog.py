"""`lambdify` of the polylogarithm to NumPy and SciPy, which SymPy leaves as an undefined name."""

from typing import Any

import mpmath
import sympy as sp


def real_polylog(order: float, z: float) -> float:
    """The polylogarithm at z <= 1, where it is real; beyond that NaN, as NumPy has it for a logarithm."""
    return float(mpmath.re(mpmath.polylog(order, z))) if z <= 1 else float("nan")


def _numpycode(node: sp.polylog, printer: Any) -> str:
    vectorize, function = map(printer._module_format, ("numpy.vectorize", f"{__name__}.real_polylog"))
    return f"{vectorize}({function}, otypes=[float])({', '.join(map(printer._print, node.args))})"


def teach_sympy() -> None:
    """Give SymPy's class the printing method, unless it has come to have one."""
    if not hasattr(sp.polylog, "_numpycode"):
        sp.polylog._numpycode = _numpycode
