"""Sets of possible signs, and their arithmetic."""

from enum import IntFlag

import sympy as sp


class Sign(IntFlag):
    """The signs that a real quantity may have."""

    NEGATIVE = 1
    ZERO = 2
    POSITIVE = 4


NEGATIVE, ZERO, POSITIVE = Sign.NEGATIVE, Sign.ZERO, Sign.POSITIVE
NONPOSITIVE, NONNEGATIVE, NONZERO = NEGATIVE | ZERO, ZERO | POSITIVE, NEGATIVE | POSITIVE
ANY = NEGATIVE | ZERO | POSITIVE

OF_NUMBER = {-1: NEGATIVE, 0: ZERO, 1: POSITIVE, None: ANY}
AS_NUMBER = {NEGATIVE: -1, ZERO: 0, POSITIVE: 1}
OF_RELATION = {">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE, "==": ZERO, "!=": NONZERO}
AS_RELATION = {signs: operator for operator, signs in OF_RELATION.items()}


def negated(signs: Sign) -> Sign:
    """The signs of -a."""
    return Sign(signs & ZERO | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2)


def times(first: Sign, second: Sign) -> Sign:
    """The signs of a*b."""
    found = second if first & POSITIVE else Sign(0)
    return found | (negated(second) if first & NEGATIVE else 0) | first & ZERO


def plus(first: Sign, second: Sign) -> Sign:
    """The signs of a + b."""
    nonzero = (first | second) & NONZERO
    return ANY if nonzero == NONZERO else nonzero | first & second & ZERO


def declared(symbol: sp.Symbol) -> Sign:
    """The signs that a symbol's own SymPy assumptions leave."""
    known = symbol.assumptions0
    names = {NEGATIVE: "negative", ZERO: "zero", POSITIVE: "positive"}
    return Sign(sum(sign for sign, name in names.items() if known.get(name) is not False))


def relation(expr: sp.Expr, signs: Sign) -> sp.Basic:
    """The statement that `expr` has one of `signs`, arranged to be read: a > 1, not a - 1 > 0."""
    terms = sp.Add.make_args(expr)
    if all(term.could_extract_minus_sign() for term in terms if not term.is_number):
        terms, signs = [-term for term in terms], negated(signs)
    left = sp.Add(*(term for term in terms if not term.is_number and not term.could_extract_minus_sign()))
    right = left - sp.Add(*terms)
    if left == 0:
        left, right = -right, sp.S.Zero
    scale, rest = left.as_coeff_Mul()
    if scale > 0 and rest != 1:
        left, right = rest, right / scale
    return sp.Rel(left, right, AS_RELATION[signs], evaluate=False)
