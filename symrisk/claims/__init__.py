"""Is this claim true? Identities, inequalities and stochastic dominance, each with a `Verdict`."""

from symrisk.claims.checker import check
from symrisk.claims.dominance import dominates
from symrisk.claims.verdict import Verdict

__all__ = ["Verdict", "check", "dominates"]
