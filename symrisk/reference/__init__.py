"""Verification, tables of reference values, and audits of other implementations."""

from symrisk.reference.tables import ReferenceTable, load_table
from symrisk.reference.tabulate import table
from symrisk.reference.verification import Verification, verify

__all__ = ["ReferenceTable", "Verification", "load_table", "table", "verify"]
