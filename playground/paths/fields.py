"""A buffer's platform fields, as data. Keywords, validation, the saved form, forms and docs all follow from these."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Generic, Literal, TypeVar, cast

from ..arguments import choose, several
from ..formats.buffer import Description, Setting

Value = TypeVar("Value", bound=Setting, covariant=True)
Given = str | int | list[str] | tuple[str, ...] | None


@dataclass(frozen=True, eq=False)
class Field(Generic[Value]):
    name: str
    label: str
    meaning: str
    default: Callable[[Description, str], Value]  # of the buffer with its earlier fields, and of the call
    choices: Mapping[str, int | None] = field(default_factory=dict)  # each with the platform's number for it
    prefix: str = ""  # which people may leave out
    unset: Value | None = None  # the keyword's own default

    @property
    def annotation(self) -> object:
        raise NotImplementedError

    def clean(self, given: object) -> Value:
        raise NotImplementedError

    def of(self, buffer: Description) -> Value:
        return cast(Value, buffer.fields[self.name]) if self.name in buffer.fields else self.default(buffer, "pbuffer")


class Choice(Field[str]):
    """One of the choices, by name or number."""

    @property
    def annotation(self) -> object:
        return Literal[tuple(self.choices)]

    def clean(self, given: object) -> str:
        numbered = (name for name, number in self.choices.items() if isinstance(given, Integral) and number == given)
        return next(numbered, None) or choose(self.name, given, self.choices, self.prefix)


class Flags(Field[tuple[str, ...]]):
    """Any of the choices, as a list, joined by "|", or as the number that they add up to."""

    @property
    def annotation(self) -> object:
        return list[Literal[tuple(self.choices)]] | str | int  # type: ignore[misc]

    def clean(self, given: object) -> tuple[str, ...]:
        if isinstance(given, Integral) and not int(given) & ~self.number(tuple(self.choices)):
            return self.names(int(given))
        chosen = {choose(f"{self.name} flag", name, self.choices, self.prefix) for name in several(given)}
        return tuple(name for name in self.choices if name in chosen)

    def names(self, number: int) -> tuple[str, ...]:
        return tuple(name for name, bit in self.choices.items() if number & (bit or 0))

    def number(self, names: tuple[str, ...]) -> int:
        return sum(self.choices[name] or 0 for name in set(names))


DEVICE = Choice(
    "device",
    "Made on",
    "Which device makes the texture: the display's, which eglQueryDeviceAttribEXT gives, or another one.",
    lambda buffer, call: "display",
    dict.fromkeys(("display", "other")),
    unset="display",
)
