"""Gives each path's fields a place in the signatures and docstrings of the functions that take them."""

import inspect
import operator
from collections.abc import Callable
from functools import reduce
from typing import TypeVar

from . import FIELDS

Function = TypeVar("Function", bound=Callable[..., object])


def keywords() -> list[inspect.Parameter]:
    found = []
    for name, by_path in FIELDS.items():
        unset = next(iter(by_path.values())).unset
        kinds = [field.annotation for field in by_path.values()] + [None] * (unset is None)
        annotation = reduce(operator.or_, kinds)
        found.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=unset, annotation=annotation))
    return found


def meaning(name: str) -> str:
    paths: dict[str, list[str]] = {}
    for path, field in FIELDS[name].items():
        paths.setdefault(field.meaning, []).append(path)
    return " ".join(f"({', '.join(names)}) {meaning}" for meaning, names in paths.items())


def with_fields(function: Function) -> Function:
    """Spells out the function's last parameter, `**fields`, and the line "{fields}" of its docstring."""
    signature = inspect.signature(function)
    *named, _ = signature.parameters.values()
    function.__signature__ = signature.replace(parameters=[*named, *keywords()])  # type: ignore[attr-defined]
    lines = "\n    ".join(f"{name}: {meaning(name)}" for name in FIELDS)
    function.__doc__ = inspect.cleandoc(function.__doc__ or "").replace("{fields}", lines)
    return function
