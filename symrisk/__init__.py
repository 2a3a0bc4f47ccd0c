"""Exact convex analysis of random variables, after Rockafellar and Royset."""

import importlib
from typing import TYPE_CHECKING, Any

from symrisk import families
from symrisk import interop as interop  # which enters the readers behind from_sympy and from_scipy
from symrisk.convex.objects import ConvexFunction, MonotoneRelation
from symrisk.distribution.combine import comonotone_sum, maximum, minimum, mixture
from symrisk.distribution.distribution import Distribution
from symrisk.errors import (
    InvalidInputError,
    PrecisionError,
    SymriskError,
    SymriskWarning,
    UndecidedError,
    UndefinedError,
)
from symrisk.families import *  # noqa: F403
from symrisk.families.sums import independent_sum
from symrisk.numeric.value import Value
from symrisk.symbolic.digits import evaluate, form
from symrisk.symbolic.exact import binary64

if TYPE_CHECKING:
    from symrisk.claims import Verdict, check, dominates
    from symrisk.pictures import plot
    from symrisk.reference import Audit, ReferenceTable, Verification, audit, load_table, table, verify
    from symrisk.risk import (
        Joint,
        SpectralRisk,
        convergence,
        deviation,
        error_measure,
        levy_distance,
        regret,
        regret_objective,
        superquantile_bounds,
        wasserstein,
    )

__version__ = "0.1.0"

__all__ = [
    "Audit",
    "ConvexFunction",
    "Distribution",
    "InvalidInputError",
    "Joint",
    "MonotoneRelation",
    "PrecisionError",
    "ReferenceTable",
    "SpectralRisk",
    "SymriskError",
    "SymriskWarning",
    "UndecidedError",
    "UndefinedError",
    "Value",
    "Verdict",
    "Verification",
    "audit",
    "binary64",
    "check",
    "comonotone_sum",
    "convergence",
    "deviation",
    "dominates",
    "error_measure",
    "evaluate",
    "form",
    "independent_sum",
    "levy_distance",
    "load_table",
    "maximum",
    "minimum",
    "mixture",
    "plot",
    "regret",
    "regret_objective",
    "superquantile_bounds",
    "table",
    "verify",
    "wasserstein",
]
__all__ += families.__all__

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Claims, risk, tables and pictures are imported when first used, which keeps `import symrisk` quick."""
        for package in ("claims", "risk", "reference", "pictures") if name in __all__ else ():
            module = importlib.import_module(f"symrisk.{package}")
            if name in module.__all__:
                return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module 'symrisk' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted([*__all__, "__version__"])
