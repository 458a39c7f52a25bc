"""Settling values, under given answers to the conditions that the text leaves open."""

import operator
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import lru_cache, reduce

from ..tokens import EGL, GL_VALUED, NAMES, canonical
from .source import Source
from .values import Combined, Either, Guard, Known, Part, Symbol, Thing, Value, is_null, squeezed

KEYS = {
    *(EGL.WIDTH, EGL.HEIGHT, EGL.TEXTURE_FORMAT, EGL.TEXTURE_TARGET, EGL.MIPMAP_TEXTURE, EGL.GL_COLORSPACE),
    *(EGL.IOSURFACE_PLANE_ANGLE, EGL.IOSURFACE_USAGE_HINT_ANGLE, EGL.IMAGE_PRESERVED, *GL_VALUED),
    *(EGL.TEXTURE_OFFSET_X_ANGLE, EGL.TEXTURE_OFFSET_Y_ANGLE, EGL.D3D11_TEXTURE_PLANE_ANGLE),
    *(EGL.D3D11_TEXTURE_ARRAY_SLICE_ANGLE, EGL.METAL_TEXTURE_ARRAY_SLICE_ANGLE),
}
_OPERATORS: dict[str, Callable[[int, int], int]] = {
    **{"|": operator.or_, "&": operator.and_, "^": operator.xor, "+": operator.add, "-": operator.sub},
    **{"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge},
    **{"*": operator.mul, "/": lambda a, b: int(a / b), "%": operator.mod, "min": min, "max": max},
    **{"<<": lambda a, b: a << b % 32, ">>": lambda a, b: a >> b % 32, "??": lambda a, b: a},
}
_UNARY: dict[str, Callable[[int], int]] = {"-": operator.neg, "!": operator.not_, "~": operator.invert}
_CONSTANT = re.compile(r"DXGI_|D3D|MTL|kCV|WGPU|wgpu::|\.\w|(?:\w+(?:\.|::))*\w*Format(?:\.|::)")
_DEEPEST = 50
_STEPS = 400  # for one value, since a value that is used twice at each step would take exponential time


class Unknown(Exception):
    """The answer depends on `name`, which the text does not give."""

    def __init__(self, name: str) -> None:
        self.name = name


@lru_cache(maxsize=4096)
def token_named(word: str, key: int | None = None) -> str | None:
    """The token that a name means. As the value of `key`, a name that looks like a variable means none."""
    *scopes, name = re.split(r"::|\.|->", word[:200])
    name, scope = re.sub("^k(?=[A-Z])|^[A-Z]+_(?=E?GL_)(?<!^EGL_)", "", name), "".join(scopes).upper()
    families: tuple[str, ...] = ()
    if "GL" in scope:
        families = ("EGL", "GL") if "EGL" in scope else ("GL", "EGL")
    elif name.isupper():
        families = ("GL", "EGL") if key in GL_VALUED else ("EGL", "EGL_IOSURFACE", "GL")
    elif key is not None and name[:1].islower():
        return None
    found = canonical(name, families)
    if found and key is not None and NAMES[found] in KEYS and not (name.startswith("EGL_") or "EGL" in scope):
        return None
    return found


class World:
    """By itself it raises Unknown for all that is open. `shared` has what functions leave for one another."""

    def __init__(self, source: Source, shared: Mapping[str, Value] | None = None) -> None:
        self.source, self.shared = source, shared or {}
        self.facts: dict[str, bool] = {}
        self.numbers: dict[str, int] = {}
        self._depth = self._steps = 0

    def decide(self, guard: Guard, unknown: Unknown) -> bool:
        raise unknown

    def member(self, part: Part) -> Value | None:
        return None

    def measure(self, value: Thing | Part) -> int | None:
        return None

    def holds(self, guards: Iterable[Guard]) -> bool:
        return all(self._truth(guard) == guard.holds for guard in guards)

    def _truth(self, guard: Guard) -> bool:
        if guard.name in self.facts:
            return self.facts[guard.name]
        try:
            return bool(self.number(guard.test, 0))
        except Unknown as unknown:
            return self.decide(guard, unknown)

    def settled(self, value: Value) -> Value:
        for _ in range(_STEPS):
            if isinstance(value, Either):
                value = value.then if self.holds(value.guards) else value.otherwise
            elif isinstance(value, Symbol) and not value.local and self.shared.get(value.name, value) is not value:
                value = self.shared[value.name]
            elif isinstance(value, Part) and (found := self.member(value)):
                value = found
            else:
                return value
        raise Unknown(self.name(value))

    def name(self, value: Value) -> str:
        if isinstance(value, Symbol) or (isinstance(value, Thing) and value.name):
            return value.name
        return self.source.spelled(value.span)

    def number(self, value: Value, key: int | None = None) -> int:
        """`key` is the attribute that it is the value of, or 0 where it is no key itself."""
        self._steps = self._steps + 1 if self._depth else 0
        if self._depth > _DEEPEST or self._steps > _STEPS:
            raise Unknown(self.name(value))
        self._depth += 1
        try:
            return self._number(self.settled(value), key)
        except (ArithmeticError, KeyError):
            raise Unknown(self.name(value)) from None
        finally:
            self._depth -= 1

    def known(self, value: Value, key: int | None = 0) -> int | None:
        with suppress(Unknown):
            return self.number(value, key)
        return None

    def _number(self, value: Value, key: int | None) -> int:
        match value:
            case Known(int(number)):
                return number
            case Known(str(word)) | Symbol(word) if word not in self.numbers and (token := token_named(word, key)):
                return NAMES[token]
            case Known(str(word)) if len(word) == 4:
                return int.from_bytes(word.encode())
            case Combined("&&" | "||" as sign, operands):
                numbers = [self.known(operand, key or 0) for operand in operands]
                if any(number is not None and bool(number) == (sign == "||") for number in numbers):
                    return sign == "||"
                return all(self.number(operand, key or 0) for operand in operands) if None in numbers else sign == "&&"
            case Combined("==" | "!=" as sign, (left, right)) if (same := self._same(left, right)) is not None:
                return same == (sign == "==")
            case Combined(sign, (operand,)):
                return int(_UNARY[sign](self.number(operand, key)))
            case Combined(sign, operands):
                number = int(reduce(_OPERATORS[sign], (self.number(operand, key) for operand in operands)))
                return number if abs(number) < 1 << 32 else number % (1 << 32)
            case Thing() | Part() if (measured := self.measure(value)) is not None:
                return measured
        if is_null(value):
            return 0
        if (name := self.name(value)) in self.numbers:
            return self.numbers[name]
        raise Unknown(name)

    def _same(self, *pair: Value) -> bool | None:
        """Two constants of a platform are compared by name."""
        names = [value.name for value in map(self.settled, pair) if isinstance(value, Symbol)]
        return (
            squeezed(names[0]) == squeezed(names[1]) if len(names) == 2 and all(map(_CONSTANT.match, names)) else None
        )
