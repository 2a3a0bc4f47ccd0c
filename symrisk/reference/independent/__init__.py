"""The second route to every quantity: its definition, in mpmath, with no ball arithmetic and no antiderivative."""
