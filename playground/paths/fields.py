"""A buffer's platform fields, as data. Keywords, validation, the saved form, forms and docs all follow from these."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from typing import Generic, Literal, TypeVar, cast

from ..arguments import choose, count, several
from ..errors import BadInput
from ..formats.buffer import Description, Setting

Value = TypeVar("Value", bound=Setting, covariant=True)
Given = str | int | list[str] | tuple[str, ...] | None


@dataclass(frozen=True, eq=False)
class Field(Generic[Value]):
    name: str
    label: str
    meaning: str
    default: Callable[
        [Description, str], Value
    ]  # of the buffer with its earlier fields, and of its use: pbuffer, image or handle
    choices: Mapping[str, int | None] = field(default_factory=dict)  # each with the platform's number for it
    prefix: str = ""  # which people may leave out
    unset: Value | None = None  # the keyword's own default

    @property
    def annotation(self) -> object:
        raise NotImplementedError

    def clean(self, given: object) -> Value:
        raise NotImplementedError

    def named(self, given: object) -> str | None:
        """The choice that code spells as `.shaderRead`, `BindFlags::RenderTarget` or `WGPUTextureUsage_CopySrc`."""
        word = re.sub("[-_]", "", re.split(r"::|\.", str(given).strip())[-1].lower())
        prefix = self.prefix.replace("_", "").lower()
        cores = ((name, name.replace("_", "").lower().removeprefix(prefix)) for name in self.choices)
        spelled = (name for name, core in cores if word.endswith(core) and (prefix + core).endswith(word))
        return next(spelled, None) if isinstance(given, str) else None

    def _spelled(self, what: str, given: object) -> str:
        return self.named(given) or choose(what, given, self.choices)

    def of(self, buffer: Description) -> Value:
        return cast(Value, buffer.fields[self.name]) if self.name in buffer.fields else self.default(buffer, "pbuffer")


class Choice(Field[str]):
    """One of the choices, by name or number."""

    @property
    def annotation(self) -> object:
        return Literal[tuple(self.choices)]

    def clean(self, given: object) -> str:
        numbered = (name for name, number in self.choices.items() if isinstance(given, Integral) and number == given)
        return next(numbered, None) or self._spelled(self.name, given)


class Flags(Field[tuple[str, ...]]):
    """Any of the choices, as a list, joined by "|", or as the number that they add up to."""

    @property
    def annotation(self) -> object:
        return list[Literal[tuple(self.choices)]] | str | int  # type: ignore[misc]

    def clean(self, given: object) -> tuple[str, ...]:
        if isinstance(given, Integral) and not int(given) & ~self.number(tuple(self.choices)):
            return self.names(int(given))
        chosen = {self._spelled(f"{self.name} flag", name) for name in several(given)}
        return tuple(name for name in self.choices if name in chosen)

    def names(self, number: int) -> tuple[str, ...]:
        return tuple(name for name, bit in self.choices.items() if number & (bit or 0))

    def number(self, names: tuple[str, ...]) -> int:
        return sum(self.choices[name] or 0 for name in set(names))


class Count(Field[int]):
    @property
    def annotation(self) -> object:
        return int

    def clean(self, given: object) -> int:
        if (number := count(self.name, given)) > 64 or (number == 0 and self.name == "samples"):
            raise BadInput(f"No texture has {number} {self.name}.")
        return number


SAMPLES = Count(
    "samples",
    "Samples in a texel",
    "The texture's sample count. For a pbuffer it must equal the EGL_SAMPLES of the config.",
    lambda buffer, use: 1,
    unset=1,
)
LEVELS = Count(
    "levels",
    "Mip levels",
    "The texture's mip levels, where 0 is a full chain. EGL imports the top one, which the source fills.",
    lambda buffer, use: 1,
    unset=1,
)
DEVICE = Choice(
    "device",
    "Made on",
    "Which device makes the texture: the display's, which eglQueryDeviceAttribEXT gives, or another one.",
    lambda buffer, use: "display",
    dict.fromkeys(("display", "other")),
    unset="display",
)
DISPLAY = Choice(
    "display",
    "The display's back end",
    "The EGL_PLATFORM_ANGLE_TYPE_ANGLE of the display. Without it, the one that belongs to the texture.",
    lambda buffer, use: "its own",
    dict.fromkeys(("its own", "d3d11", "d3d9", "metal", "opengl", "vulkan", "webgpu")),
    unset="its own",
)
