"""Section 4 of the paper: spectral measures, regret and error, comonotonicity, and convergence."""

from symrisk.risk.joint import Joint
from symrisk.risk.quadrangle import deviation, error_measure, regret, regret_objective, superquantile_bounds
from symrisk.risk.spectral import SpectralRisk

__all__ = ["Joint", "SpectralRisk", "deviation", "error_measure", "regret", "regret_objective", "superquantile_bounds"]
