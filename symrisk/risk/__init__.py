"""Section 4 of the paper: measures of risk and regret, comonotonicity, convergence."""

__all__: list[str] = []
