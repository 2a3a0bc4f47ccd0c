"""The paper's pictures of a distribution. matplotlib is imported only when one is drawn."""

from symrisk.pictures.figure import plot

__all__ = ["plot"]
