"""The small form that every language is turned into."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from .source import Span


@dataclass(frozen=True)
class Form:
    """By itself, something that is not understood."""

    span: Span


@dataclass(frozen=True)
class Constant(Form):
    value: int | str


@dataclass(frozen=True)
class Name(Form):
    text: str


@dataclass(frozen=True)
class Index(Form):
    """`owner[key]`, or with a name as the key, `owner.key`."""

    owner: Form
    key: Form | str


@dataclass(frozen=True)
class Operation(Form):
    """With one operand, "&" takes an address and "++" counts up."""

    operator: str
    operands: tuple[Form, ...]


@dataclass(frozen=True)
class Choice(Form):
    test: Form
    then: Form
    otherwise: Form | None


class Entry(NamedTuple):
    key: Form | str | None
    value: Form


@dataclass(frozen=True)
class Call(Form):
    function: Form
    entries: tuple[Entry, ...]


@dataclass(frozen=True)
class Items(Form):
    """A list, a record or a dictionary. `base` is what it starts from, such as a constructor's call."""

    entries: tuple[Entry, ...]
    base: Form | None = None
    type: str = ""


@dataclass(frozen=True)
class Assign(Form):
    target: Form
    value: Form | None
    operator: str = ""  # such as "|" for |=
    kind: Literal["set", "local", "declare", "constant"] = "set"
    type: str = ""


@dataclass(frozen=True)
class Block(Form):
    forms: tuple[Form, ...]
    gives_last: bool = True  # otherwise its value is unknown, and only the calls in it count


@dataclass(frozen=True)
class Loop(Form):
    """Over the members of something, or with `over` left out, while a test holds."""

    body: Form
    variable: Form | None = None
    over: Form | None = None
    test: Form | None = None


class Parameter(NamedTuple):
    name: str
    type: str
    default: Form | None = None


@dataclass(frozen=True)
class Function(Form):
    name: str  # empty for a lambda
    parameters: tuple[Parameter, ...]
    body: Form


@dataclass(frozen=True)
class Return(Form):
    value: Form | None
