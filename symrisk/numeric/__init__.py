"""From an expression to digits: ball evaluation, bracketed roots and quadrature."""
