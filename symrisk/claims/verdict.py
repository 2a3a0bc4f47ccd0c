"""The answer to a claim: proved, refuted with a witness, or undecided."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import sympy as sp

from symrisk.errors import UndecidedError


@dataclass(frozen=True)
class Verdict:
    """A `status`, the `reason` for it, and for a refuted claim the exact values of a `witness`.

    `bool()` of an undecided verdict raises, so that it cannot pass for either of the others.
    """

    status: Literal["proved", "refuted", "undecided"]
    reason: str
    witness: Mapping[sp.Symbol, sp.Expr] | None = field(default=None, hash=False)

    def __bool__(self) -> bool:
        if self.status == "undecided":
            raise UndecidedError(f"the claim is undecided: {self.reason}")
        return self.status == "proved"

    def __str__(self) -> str:
        return f"{self.status}: {self.reason}"
