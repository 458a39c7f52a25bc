"""Turning arguments and saved values into clean ones, or into a clear error."""

import re
from collections.abc import Iterable
from typing import Any, TypeVar

import numpy as np

from .errors import BadInput, brief, listed, suggestion

Choice = TypeVar("Choice", bound=str)


def choose(what: str, given: object, choices: Iterable[Choice], prefix: str = "") -> Choice:
    """The choice that `given` spells, in any letter case and with or without `prefix`."""
    choices = list(choices)
    if isinstance(given, str):
        spelled = given.strip().lower()
        for choice in choices:
            if choice.lower() in (spelled, prefix.lower() + spelled):
                return choice
    raise BadInput(f"Unknown {what} {brief(given)}.{suggestion(given, choices)} Choose {listed(choices)}.")


def whole(what: str, given: object) -> int:
    if isinstance(given, str) and re.fullmatch(r"\s*-?[0-9]{1,18}\s*", given):
        return int(given)
    number = given.item() if isinstance(given, np.integer | np.floating) else given
    if isinstance(number, int | float) and not isinstance(number, bool) and abs(number) < 1 << 53 and not number % 1:
        return int(number)
    raise BadInput(f"{what} must be a whole number, not {brief(given)}.")


def count(what: str, given: object) -> int:
    if (number := whole(what, given)) < 0:
        raise BadInput(f"{what} must not be negative, and is {number}.")
    return number


def several(given: object) -> list[Any]:
    """A sequence's items, the parts of "1920x1080" or "a | b", or the one value given."""
    if isinstance(given, str):
        return [part for part in re.split(r"[|,;\s]+|(?<=\d)[x×X](?=\d)|[x×X](?=\s)", given) if part]
    return list(given) if isinstance(given, list | tuple | set | frozenset | np.ndarray) else [given]


def size(given: object) -> tuple[int, int]:
    sides = several(given)
    if len(sides) != 2:
        raise BadInput(f"size must be (width, height), not {brief(given)}.")
    return whole("The width", sides[0]), whole("The height", sides[1])


def only_known(what: str, given: Iterable[object], known: Iterable[str]) -> None:
    known = list(known)
    for name in given:
        if name not in known:
            raise BadInput(f"Unknown {what} {brief(name)}.{suggestion(name, known)} There are {listed(known, 'and')}.")
