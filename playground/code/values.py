"""What code computes, as far as its text says. All that it leaves open stays a value too, to be settled later."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from .forms import Function
from .source import Span


@dataclass(frozen=True, eq=False)
class Known:
    value: int | str
    span: Span


@dataclass(frozen=True, eq=False)
class Symbol:
    """A name that the text does not define: a platform's constant, or a variable of unknown value."""

    name: str
    span: Span
    type: str = ""
    local: bool = False  # so that no other function can have set it


@dataclass(frozen=True, eq=False)
class Combined:
    operator: str
    operands: tuple["Value", ...]
    span: Span


class Guard(NamedTuple):
    """A condition that the text does not settle, and the value that it has here."""

    name: str
    test: "Value"
    holds: bool


Guards = tuple[Guard, ...]


@dataclass(frozen=True, eq=False)
class Either:
    guards: Guards
    then: "Value"
    otherwise: "Value"
    span: Span


class Placed(NamedTuple):
    """A value, and the expression that gave it, which may be far from where the value was written."""

    value: "Value"
    site: Span
    label: str | None = None


@dataclass(frozen=True, eq=False)
class Event:
    """A call to a function that the text does not define."""

    name: str
    receiver: "Value | None"
    arguments: tuple[Placed, ...]
    span: Span
    time: int
    guards: Guards = ()
    statement: Span | None = None


class Write(NamedTuple):
    key: "Value | None"  # None appends
    placed: Placed
    time: int
    guards: Guards
    statement: Span | None = None  # None inside a literal


@dataclass(eq=False)
class Thing:
    """A list, record, dictionary or object: the call that gave it, and all that was written into it."""

    span: Span
    type: str = ""
    origin: Event | None = None
    name: str = ""  # of the variable, where nothing says how it began
    writes: list[Write] = field(default_factory=list)
    latest: dict[int | str, "Value"] = field(default_factory=dict)
    passed_to: list[Event] = field(default_factory=list)
    declaration: Span | None = None
    out: int | None = None  # which argument of the call it came out of


@dataclass(frozen=True, eq=False)
class Part:
    """A member that was never written, so that only knowledge of the platform can give it."""

    owner: Thing
    name: str
    time: int
    span: Span


Value = Known | Symbol | Combined | Either | Thing | Part | Function


@lru_cache(maxsize=4096)
def squeezed(name: str) -> str:
    """The last part of a name, as all bindings spell it: `set_pixel_format`, `egl::CreateImage`."""
    return re.split(r"::|\.", name)[-1].replace("_", "").lower()


def is_null(value: Value) -> bool:
    if isinstance(value, Symbol):
        return bool(re.search(r"(?i)NO_(?:CONTEXT|SURFACE|DISPLAY|IMAGE|CONFIG)|IntPtr\.Zero|nullptr$", value.name))
    if isinstance(value, Thing):
        return bool(value.origin and squeezed(value.origin.name) in ("null", "nullmut"))
    return isinstance(value, Known) and value.value == 0
