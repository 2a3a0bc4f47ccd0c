"""Verification, tables of reference values, and audits of other implementations."""

from symrisk.reference.auditing import audit
from symrisk.reference.findings import Audit
from symrisk.reference.tables import ReferenceTable, load_table
from symrisk.reference.tabulate import table
from symrisk.reference.verification import Verification, verify

__all__ = ["Audit", "ReferenceTable", "Verification", "audit", "load_table", "table", "verify"]
