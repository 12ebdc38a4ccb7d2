"""Reliability formulas: numbers, R1, R2, ..., + - * ^ ** and brackets. Parsed, never run."""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeVar

from grrap_cli.errors import InputError, TooLargeError
from grrap_cli.model import ceilings

Ring = TypeVar("Ring")

_TOKEN = re.compile(
    r"(?P<number>(?:\d{1,60}\.?\d{0,60}|\.\d{1,60})(?:[eE][+-]?\d{1,2})?)"
    r"|[Rr]_?(?P<variable>\d{1,9})"
    r"|(?:\^|\*\*)\s*(?P<power>\d{1,9})(?![.\d])"
    r"|(?P<symbol>\*(?!\*)|[-+()\[\]])"
    r"|(?P<other>\*\*|\w+|\S)",
    re.ASCII,
)
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u00d7\u00b7\u00a0", "--** ")
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "negate": 3}
_BINARY = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_CLOSING = {")": "(", "]": "["}


@dataclass(frozen=True)
class Formula:
    """Operations in postfix order, each with its argument."""

    program: tuple[tuple[str, Any], ...]

    def at(self, variables: Sequence[Ring], constant: Callable[[Fraction], Ring]) -> Ring:
        """The value, in any type that has +, -, * and **."""
        stack: list[Any] = []
        for operation, argument in self.program:
            match operation:
                case "number":
                    stack.append(constant(argument))
                case "variable":
                    stack.append(variables[argument])
                case "power":
                    stack.append(stack.pop() ** argument)
                case "negate":
                    stack.append(constant(Fraction(0)) - stack.pop())
                case _:
                    right = stack.pop()
                    stack.append(_BINARY[operation](stack.pop(), right))
        return stack.pop()


def parse_formula(text: str, subsystems: int) -> Formula:
    if len(text) > ceilings.FORMULA_CHARACTERS:
        raise TooLargeError(f"a formula has at most {ceilings.FORMULA_CHARACTERS:,} characters")
    program = tuple(_postfix(text.translate(_TYPOGRAPHY), subsystems))
    _check_degree(program)
    return Formula(program)


def _postfix(text: str, subsystems: int) -> Iterator[tuple[str, Any]]:
    """Dijkstra's shunting yard, which needs no recursion however deep the brackets."""
    pending: list[str] = []
    wants_value, after_power = True, False
    for token in _TOKEN.finditer(text):
        kind, symbol = token.lastgroup, token["symbol"]
        if wants_value and kind in ("number", "variable"):
            yield _value(token, subsystems)
            wants_value = False
        elif wants_value and symbol in ("(", "[", "-", "+"):
            pending += {"-": ["negate"], "+": []}.get(symbol, [symbol])
        elif not wants_value and kind == "power" and not after_power:
            yield "power", int(token["power"])
        elif not wants_value and symbol in ("+", "-", "*", *_CLOSING):
            while pending and _PRECEDENCE.get(pending[-1], 0) >= _PRECEDENCE.get(symbol, 1):
                yield pending.pop(), None
            if symbol not in _CLOSING:
                pending.append(symbol)
                wants_value = True
            elif not pending or pending.pop() != _CLOSING[symbol]:
                raise _mistake(token, "it closes no bracket")
        elif token[0].startswith(("^", "**")):
            raise _mistake(token, "raise a value once, to a whole number, as in R1^2")
        else:
            expected = "a number, R1, R2, ... or (" if wants_value else "+, -, *, ^ or )"
            raise _mistake(token, f"expected {expected}")
        after_power = kind == "power"
    if wants_value or not _PRECEDENCE.keys() >= set(pending):
        missing = "a value" if wants_value else "a closing bracket"
        raise InputError(f"the formula ends too soon; add {missing}")
    yield from ((operation, None) for operation in reversed(pending))


def _value(token: re.Match[str], subsystems: int) -> tuple[str, Any]:
    if token["number"]:
        return "number", Fraction(token["number"])
    if not 1 <= int(token["variable"]) <= subsystems:
        raise _mistake(token, f"the subsystems are R1 to R{subsystems}")
    return "variable", int(token["variable"]) - 1


def _mistake(token: re.Match[str], mend: str) -> InputError:
    place = f"at character {token.start() + 1} of the formula"
    return InputError(f"unexpected {token[0][:30]!r} {place}; {mend}")


def _check_degree(program: Sequence[tuple[str, Any]]) -> None:
    """Bound the size of exact values. A constant counts by its digits."""
    degrees: list[int] = []
    for operation, argument in program:
        if operation == "number":
            degrees.append(1 + max(map(int.bit_length, argument.as_integer_ratio())) // 20)
        elif operation == "variable":
            degrees.append(1)
        elif operation == "power":
            degrees[-1] *= max(argument, 1)
        elif operation != "negate":
            last = degrees.pop()
            degrees[-1] = degrees[-1] + last if operation == "*" else max(degrees[-1], last)
        is_steep = operation == "power" and argument > ceilings.FORMULA_EXPONENT
        if is_steep or degrees[-1] > ceilings.FORMULA_DEGREE:
            raise TooLargeError(
                f"the formula is past the limits of {ceilings.FORMULA_EXPONENT:,} on an exponent "
                f"and {ceilings.FORMULA_DEGREE:,} on its degree; lower its powers"
            )
