"""Random laws of atoms, uniform and polynomial pieces and gaps, with their quantities in plain rational arithmetic."""

from dataclasses import dataclass
from fractions import Fraction

import sympy as sp


@dataclass(frozen=True)
class Part:
    """Mass on [low, high] whose quantile function is low + (high - low)*u**power; an atom if low == high."""

    mass: Fraction
    low: Fraction
    high: Fraction
    power: int

    def quantile(self, u):
        return self.low + (self.high - self.low) * u**self.power

    def integral(self, u):
        """Of the quantile function, from u to 1."""
        return self.low * (1 - u) + (self.high - self.low) * (1 - u ** (self.power + 1)) / (self.power + 1)


class RandomLaw:
    def __init__(self, draw):
        weights = [draw.randint(1, 5) for _ in range(draw.randint(1, 5))]
        self.parts, position = [], Fraction(draw.randint(-12, 4), 2)
        for weight in weights:
            width = Fraction(draw.choice([0, 0, 1, 2, 3]), draw.choice([1, 2]))
            self.parts.append(Part(Fraction(weight, sum(weights)), position, position + width, draw.choice([1, 1, 2])))
            position += width + draw.choice([0, 0, 1, Fraction(1, 3)])
        self.levels = [sum(part.mass for part in self.parts[:k]) for k in range(len(self.parts) + 1)]

    def pieces(self):
        return zip(self.parts, self.levels, self.levels[1:], strict=False)

    def cdf_formula(self, x):
        branches = []
        for part, start, _ in self.pieces():
            low, high = sp.Rational(part.low), sp.Rational(part.high)
            branches.append((sp.Rational(start), x < low))
            if high > low:
                branches.append(
                    (start + part.mass * ((x - low) / (high - low)) ** sp.Rational(1, part.power), x < high)
                )
        return sp.Piecewise(*branches, (1, True))

    def quantile_formula(self, p):
        return sp.Piecewise(
            *((part.quantile((p - start) / part.mass), p <= sp.Rational(end)) for part, start, end in self.pieces())
        )

    def quantile(self, level, right=False):
        part, start = next((q, a) for q, a, b in self.pieces() if (level < b if right else level <= b))
        return part.quantile((level - start) / part.mass)

    def upper_integral(self, level):
        return sum(
            part.mass * part.integral(max(Fraction(0), (level - start) / part.mass))
            for part, start, end in self.pieces()
            if level < end
        )

    def superquantile(self, level):
        return self.upper_integral(level) / (1 - level)

    def superexpectation_at_quantile(self, level):
        return self.quantile(level) * level + self.upper_integral(level)
