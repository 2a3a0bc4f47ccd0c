"""SymPy made safe: exact input, signs under conditions, limits, inverses, antiderivatives and tidy output."""
