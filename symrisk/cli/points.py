"""Points and values as words of a command line: numbers, lists and ranges."""

from typing import Any

from symrisk.errors import InvalidInputError
from symrisk.reference.tabulate import MOST_ROWS
from symrisk.symbolic.exact import finite
from symrisk.symbolic.text import parse


def values_in(word: str) -> list[Any]:
    """Numbers between commas, or a range that includes its ends."""
    if ":" not in word:
        found = parse(word)
        return list(found) if isinstance(found, list | tuple) else [found]
    parts = [finite(part, f"each part of the range {word}") for part in word.split(":")]
    if len(parts) != 3 or not all(part.is_Rational for part in parts) or parts[2] == 0:
        raise InvalidInputError(
            f"a range must be FIRST:LAST:STEP, in decimals or fractions and with a step other than 0, not {word}"
        )
    first, last, step = parts
    if (count := (last - first) / step) < 0:
        raise InvalidInputError(
            f"the range {word} is FIRST:LAST:STEP, and steps away from its end; change the step's sign"
        )
    if count >= MOST_ROWS:
        raise InvalidInputError(f"the range {word} has more than {MOST_ROWS} points")
    return [first + k * step for k in range(int(count) + 1)]


def points_in(word: str) -> list[Any]:
    """One point, or a range of them."""
    if "," in word and "(" not in word:
        raise InvalidInputError(f"{word} is not one point: put spaces between points, and write 0.95 with a point")
    return values_in(word)
