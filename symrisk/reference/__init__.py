"""Verification, tables of reference values, and audits of other implementations."""

from symrisk.reference.verification import Verification, verify

__all__ = ["Verification", "verify"]
