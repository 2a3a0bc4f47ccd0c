"""Text as people type it, rewritten for Python's parser with a placeholder for each number, name and string."""

import re
import unicodedata
from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

MOST_NESTING = 40

_GREEK = "Α-Ωα-ωϑϕϵµ"
_NUMBER = r"(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_NAME = rf"[{_GREEK}]{{3}}\w*|[{_GREEK}](?:_\w+|[0-9₀-₉]*)|[^\W\d](?:_\w|[^\W{_GREEK}])*"
_TOKEN = re.compile(
    rf"""\s*(?:(?P<number>{_NUMBER}(?:\s*%)?)|(?P<name>{_NAME})|(?P<string>"[^"]*"|'[^']*')"""
    r"|(?P<mark>\*\*|&&|[<>=!]=|[-+*/^()\[\]{},:<>=&|~.]))"
)
_SPELT = {"≤": "<=", "≥": ">=", "≠": "!=", "∞": " oo ", "½": "(1/2)", "¼": "(1/4)", "¾": "(3/4)"}
_TYPOGRAPHY = str.maketrans(dict(zip("−–×·⋅÷“”‘’", "--***/\"\"''", strict=True)) | _SPELT)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_MARKS = {"^": "**", "&": "and", "&&": "and", "and": "and", "or": "or"}
_PROSE = ("if", "else", "not", "for", "in", "is", "otherwise", "where")
_OPENING, _CLOSING = ("(", "[", "{"), (")", "]", "}")
_ARITHMETIC = {"+", "-", "*", "/", "**"}
_MINUS_FIRST = (("**", "-", "1"), ("**", "(", "-", "1", ")"), ("**", "{", "-", "1", "}"))
_INVERSES = {"Phi": "Phi_inv", "erf": "erfinv", "erfc": "erfcinv"}


class Malformed(Exception):
    """The text cannot be read; the message says why."""


class Token(NamedTuple):
    """A number, name, string or mark."""

    kind: str
    word: str
    after_space: bool = False


def latin(word: str) -> str:
    """A Greek letter as the name that SymPy prints as that letter, so that `λ` and `lambda` are one symbol."""
    word = unicodedata.normalize("NFKC", word)
    head = unicodedata.name(word[0], "").split()
    if head[:1] != ["GREEK"] or len(head) != 4 or word[1:2].isalpha():
        return word
    letter = head[3].lower().replace("lamda", "lambda")
    return (letter if head[1] == "SMALL" else letter.capitalize()) + word[1:]


def tokens(text: str) -> list[Token]:
    """The tokens of a text, with typographic signs in their plain form."""
    text = text.translate(_TYPOGRAPHY).replace("Φ⁻¹", " Phi_inv")
    text = re.sub(f"[{_RAISED}]+", lambda run: f"^({run[0].translate(str.maketrans(_RAISED, '0123456789-'))})", text)
    text = re.sub(rf"√\s*({_NUMBER}|(?>{_NAME})(?!\s*\())", r"√(\1)", text).replace("√", " sqrt ").rstrip()
    if re.search(r"\b0[xX][0-9a-fA-F]", text):
        raise Malformed("write numbers in decimal, not in hexadecimal")
    found, position = [], 0
    while position < len(text):
        match = _TOKEN.match(text, position)
        if match is None:
            raise Malformed(f"the character {text[position:].lstrip()[0]!r} has no meaning here")
        kind, word, position = str(match.lastgroup), match[0].strip(), match.end()
        kind, word = ("mark", _MARKS[word]) if word in _MARKS else (kind, latin(word) if kind == "name" else word)
        if kind == "name" and word in _PROSE:
            raise Malformed(f"the word {word} has no meaning here; write cases as Piecewise((a, x < 0), (b, True))")
        if kind == "number" and re.match(",0[0-9]", text[match.start() - 1 : position]):
            raise Malformed("a comma only separates arguments; write numbers as 1000 or 0.05")
        found.append(Token(kind, word, match[0][0].isspace()))
    if not found:
        raise Malformed("it is empty")
    return _with_round_brackets(_with_inverses(found))


def _with_inverses(found: list[Token]) -> list[Token]:
    """Phi^-1(p) as Phi_inv(p). After any other name, ^-1( may be an inverse function or a quotient."""
    result: list[Token] = []
    for token in found:
        for power in _MINUS_FIRST if token.word == "(" else ():
            name, *rest = result[-len(power) - 1 :] or [token]
            if name.kind == "name" and tuple(part.word for part in rest) == power:
                if name.word in _INVERSES:
                    result[-len(power) - 1 :] = [name._replace(word=_INVERSES[name.word])]
                elif not token.after_space:
                    raise Malformed(
                        f"{name.word}^-1(...) can be read in two ways; name the inverse function, or write a *"
                    )
        result.append(token)
    return result


def _with_round_brackets(found: list[Token]) -> list[Token]:
    """Square brackets around one compound formula, within a larger one, only group: [1 - p]/2 is (1 - p)/2."""
    result = [Token("mark", ""), *found, Token("mark", "")]
    opened: list[int] = []
    lists: set[int] = set()
    for k, token in enumerate(result):
        if token.word in _OPENING:
            opened.append(k)
        elif token.word == "," and opened:
            lists.add(opened[-1])
        elif token.word in _CLOSING and opened:
            start = opened.pop()
            before, after = result[start - 1], result[k + 1]
            is_operand = _ends_operand(before) or after.kind == "name" or {before.word, after.word} & _ARITHMETIC
            is_compound = k - start > 2 and start not in lists
            if (
                (result[start].word, token.word) == ("[", "]")
                and is_compound
                and (is_operand or after.word in _OPENING)
            ):
                result[start], result[k] = result[start]._replace(word="("), token._replace(word=")")
    return result[1:-1]


def uses(found: list[Token]) -> dict[str, set[str]]:
    """For each name, the words that follow it."""
    following: dict[str, set[str]] = {}
    for token, after in zip(found, [*found[1:], Token("mark", "")], strict=True):
        if token.kind == "name":
            following.setdefault(token.word, set()).add(after.word)
    return following


def euler_names(found: list[Token], symbols: Collection[str]) -> set[str]:
    """Which of e and E stand for exp(1): one that is only ever raised to a power. E^2 alone squares a parameter."""
    following = uses(found)
    bases = {name for name, words in following.items() if words == {"**"} and name not in symbols}
    for name in sorted(bases):
        if name.endswith("e") and (name[:-1] in following or name[:-1] in symbols):
            raise Malformed(f"{name} would be one name; for a product write {name[:-1]}*e^(...)")
    names = bases & {"e", "E"}
    exponents = [exponent for base, exponent in zip(found, found[2:], strict=False) if base.word == "E"]
    return names - {"E"} if all(exponent.kind == "number" for exponent in exponents) else names


@dataclass
class _Level:
    """An open bracket, and whether the operand being read within it is a divisor or an exponent of e."""

    bracket: str
    divides: bool = False
    raises_e: bool = False


def source(found: list[Token], is_factor: Callable[[str], bool], eulers: Collection[str]) -> tuple[str, list[Token]]:
    """Python text with implied products written out, and the token for each placeholder _0, _1, ...

    A name before a bracket is a call unless `is_factor` says otherwise. `eulers` are the names that stand for exp(1).
    """
    parts: list[str] = []
    leaves: list[Token] = []
    levels, previous, signs = [_Level("")], Token("mark", ""), 0
    for token in _without_bars(found):
        level, word = levels[-1], token.word
        if _is_product(previous, token, is_factor):
            if level.divides and not token.after_space:
                raise Malformed("a/bc can be read in two ways; write a/(b*c) or (a/b)*c")
            if level.raises_e and previous.kind != "mark":
                raise Malformed("e^ab can be read in two ways; write e^(a*b) or e^a*b")
            parts.append("*")
            level.divides = level.raises_e = False
        if token.kind != "mark":
            parts.append(f"_{len(leaves)}")
            leaves.append(token)
        else:
            parts.append("==" if word == "=" and len(levels) == 1 else word)
            if word in _OPENING:
                levels.append(_Level(word))
            elif word in _CLOSING:
                if len(levels) == 1:
                    raise Malformed(f"the bracket {word} closes nothing")
                levels.pop()
            elif word == "**":
                level.raises_e |= previous.word in eulers
            elif _ends_operand(previous):
                level.divides, level.raises_e = word == "/", False
        signs = signs + 1 if token.kind == "mark" and word in ("+", "-", "~") else 0
        if len(levels) - 1 > MOST_NESTING or signs > MOST_NESTING:
            raise Malformed(f"it is nested more than {MOST_NESTING} deep")
        previous = token
    if len(levels) > 1:
        raise Malformed(f"a bracket {levels[-1].bracket} is never closed")
    return " ".join(parts), leaves


def _ends_operand(token: Token) -> bool:
    return token.kind != "mark" or token.word in _CLOSING


def _is_product(previous: Token, token: Token, is_factor: Callable[[str], bool]) -> bool:
    if not _ends_operand(previous) or previous.kind == "string":
        return False
    return token.kind == "name" or token.word == "(" and (previous.kind != "name" or is_factor(previous.word))


def _without_bars(found: list[Token]) -> list[Token]:
    """|x| as Abs(x). A bar between two brackets, as in (a < 0) | (a > 1), is "or"."""
    result: list[Token] = []
    opened = 0
    for token, after in zip(found, [*found[1:], Token("mark", "")], strict=True):
        if token.word != "|":
            result.append(token)
        elif opened and _ends_operand(result[-1]):
            result.append(Token("mark", ")"))
            opened -= 1
        elif result and _ends_operand(result[-1]) and (token.after_space and after.after_space or after.word == "("):
            result.append(Token("mark", "or"))
        else:
            result += [Token("name", "Abs", token.after_space), Token("mark", "(")]
            opened += 1
    if opened:
        raise Malformed("a bar | is never closed")
    return result
