"""Section 4 of the paper: spectral measures, regret and error, comonotonicity, and convergence."""

from symrisk.risk.joint import Joint
from symrisk.risk.levy import levy_distance
from symrisk.risk.limit_laws import convergence
from symrisk.risk.quadrangle import deviation, error_measure, regret, regret_objective, superquantile_bounds
from symrisk.risk.spectral import SpectralRisk
from symrisk.risk.transport import wasserstein

__all__ = [
    "Joint",
    "SpectralRisk",
    "convergence",
    "deviation",
    "error_measure",
    "levy_distance",
    "regret",
    "regret_objective",
    "superquantile_bounds",
    "wasserstein",
]
