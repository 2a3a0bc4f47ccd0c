"""The SymPy functions that SymPy lacks, or evaluates with too few right digits."""

from symrisk.special.amendments import amend
from symrisk.special.base import Inverse, Probability, Special
from symrisk.special.beta import beta_i, beta_i_inv, beta_lower, complete_beta
from symrisk.special.gamma import complete_gamma, gamma_p, gamma_p_inv, gamma_q, gamma_q_inv
from symrisk.special.held import at_number, held, power_of
from symrisk.special.implicit import Quadrature, Root, Summation, integral, root, summation
from symrisk.special.iterated import Ti, expint_log
from symrisk.special.normal import Phi, Phi_inv
from symrisk.special.student import student_t, student_t_inv
from symrisk.special.table import Entry, Position, Table

__all__ = [
    "Entry",
    "Inverse",
    "Phi",
    "Phi_inv",
    "Position",
    "Probability",
    "Quadrature",
    "Root",
    "Special",
    "Summation",
    "Table",
    "Ti",
    "at_number",
    "beta_i",
    "beta_i_inv",
    "beta_lower",
    "complete_beta",
    "complete_gamma",
    "expint_log",
    "gamma_p",
    "gamma_p_inv",
    "gamma_q",
    "gamma_q_inv",
    "held",
    "integral",
    "power_of",
    "root",
    "student_t",
    "student_t_inv",
    "summation",
]

amend()
