"""The catalogue. Declaring a family in one of these modules is all that it takes to export it."""

from typing import TYPE_CHECKING

from symrisk.families.bounded import *  # noqa: F403
from symrisk.families.declare import FAMILIES
from symrisk.families.extreme import *  # noqa: F403
from symrisk.families.finite import *  # noqa: F403
from symrisk.families.gamma import *  # noqa: F403
from symrisk.families.lattice import *  # noqa: F403
from symrisk.families.normal import *  # noqa: F403
from symrisk.families.pareto import *  # noqa: F403
from symrisk.families.symmetric import *  # noqa: F403

if TYPE_CHECKING:  # a type checker cannot read the registry, and follows the imports above instead

    def __getattr__(name: str) -> list[str]: ...

else:
    __all__ = sorted(FAMILIES)
