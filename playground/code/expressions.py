"""The value of one element of a pasted list: constants, casts, flags and conditions. Anything else is unknown."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from ..errors import BadInput
from ..tokens import EGL, GL_VALUED, NAMES, canonical
from .syntax import DEPTH, Group, Node, is_name, spelled

KEYS = {
    *(EGL.WIDTH, EGL.HEIGHT, EGL.TEXTURE_FORMAT, EGL.TEXTURE_TARGET, EGL.MIPMAP_TEXTURE, EGL.GL_COLORSPACE),
    *(EGL.IOSURFACE_PLANE_ANGLE, EGL.IOSURFACE_USAGE_HINT_ANGLE, EGL.IMAGE_PRESERVED, *GL_VALUED),
    *(EGL.TEXTURE_OFFSET_X_ANGLE, EGL.TEXTURE_OFFSET_Y_ANGLE, EGL.D3D11_TEXTURE_PLANE_ANGLE),
    *(EGL.D3D11_TEXTURE_ARRAY_SLICE_ANGLE, EGL.METAL_TEXTURE_ARRAY_SLICE_ANGLE),
}
_TYPE = re.compile(
    r"(?:\w+(?:::|\.))*(?:E?GL(?:u?int|enum|sizei|Attrib|Boolean)|Int|[uU]?[iI]nt(?:8|16|32|64)?(?:_t)?|[iu](?:32|64|size)"
    r"|c_u?int|unsigned|long|size_t|intptr_t|IntPtr|n?u?int|const|unchecked|_)(?:::from)?",
    re.IGNORECASE,
)
_CONVERSION = re.compile(r"\.(?:toInt|into|try_into|unwrap|value|rawValue|Value|raw|bits|cast)$")
_NUMBER = re.compile(r"(0[xX][0-9a-fA-F]{1,16}|0[bB][01]{1,64}|\d{1,20})(?:[uUlL]{0,3}|[iu](?:32|64|size))", re.ASCII)
_LITERALS = {"true": 1, "false": 0, "null": 0, "nullptr": 0, "nil": 0, "yes": 1, "no": 0}
_OPERATORS: list[dict[str, Callable[[int, int], int]]] = [  # loosest first
    {"||": lambda a, b: bool(a or b)},
    {"&&": lambda a, b: bool(a and b)},
    {"|": operator.or_, "or": operator.or_},
    {"&": operator.and_},
    {"==": operator.eq, "!=": operator.ne},
    {"<<": lambda a, b: a << b % 32, ">>": lambda a, b: a >> b % 32},
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": lambda a, b: int(a / b)},
]
_LONGEST = 60  # words in an expression; a longer one is unknown


class Unknown(Exception):
    """The value depends on `name`, which the text does not give."""

    def __init__(self, name: str) -> None:
        self.name = name


def as_egl_int(number: int) -> int:
    if not -(1 << 31) <= number < 1 << 32:
        raise BadInput("An attribute's value does not fit an EGLint, which has 32 bits.")
    return number - (1 << 32) if number >= 1 << 31 else number


def token_named(word: str, key: int | None = None) -> str | None:
    """The token that a name means. As the value of `key`, a name that looks like a variable means none."""
    while (shorter := _CONVERSION.sub("", word[:200])) != word:
        word = shorter
    *scopes, name = re.split(r"::|\.|->", word)
    name, scope = re.sub("^k(?=[A-Z])|^LOCAL_", "", name), "".join(scopes).upper()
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


@dataclass
class Scope:
    """The names that a paste defines. One that is given different values is unknown."""

    definitions: dict[str, list[list[Node]]] = field(default_factory=dict)
    _known: dict[str, int | Unknown] = field(default_factory=dict)
    _depth: int = 0

    def value(self, nodes: list[Node], key: int | None = None) -> int:
        nodes = [node for node in nodes if node != "\n"]
        if len(nodes) > _LONGEST or self._depth > 2 * DEPTH:
            raise Unknown(spelled(nodes))
        self._depth += 1
        try:
            return self._value(nodes, key)
        except (ArithmeticError, IndexError):
            raise Unknown(spelled(nodes)) from None
        finally:
            self._depth -= 1

    def _value(self, nodes: list[Node], key: int | None) -> int:
        if choice := _condition(nodes):
            return self.value(choice[1] if self.value(choice[0], key or 0) else choice[2], key)
        for level in _OPERATORS:
            for i in range(len(nodes) - 2, 0, -1):
                word, before = nodes[i], nodes[i - 1]
                if isinstance(word, str) and word in level and _ends_operand(before):
                    return int(level[word](self.value(nodes[:i], key), self.value(nodes[i + 1 :], key))) % (1 << 32)
        if (inner := _without_cast(nodes)) is not None:
            return self.value(inner, key)
        match nodes:
            case ["-", *rest]:
                return -self.value(rest, key)
            case ["!" | "not", *rest]:
                return not self.value(rest, key)
            case [str(word)] if number := _NUMBER.fullmatch(re.sub("[_']", "", word)):
                octal = re.fullmatch("0[0-7]+", number[1])
                return int(number[1], 8 if octal else 10 if number[1].isdigit() else 0)
            case [str(word)] if is_name(word):
                return self._named(word, key)
        whole = spelled(nodes)
        if whole in self.definitions:
            return self.defined(whole, key)
        raise Unknown(whole)

    def _named(self, word: str, key: int | None) -> int:
        token = token_named(word, key)
        last = re.split(r"::|\.", word)[-1]
        for name in (word, last) if token or last.isupper() else (word,):
            if name in self.definitions:
                try:
                    return self.defined(name, key)
                except Unknown:
                    if not token:
                        raise
        if token:
            return NAMES[token]
        if word.lower() in _LITERALS:
            return _LITERALS[word.lower()]
        raise Unknown(word)

    def defined(self, name: str, key: int | None = None) -> int:
        if name not in self._known:
            self._known[name] = Unknown(name)  # which also ends a definition that refers to itself
            try:
                values = {self.value(nodes, key) for nodes in self.definitions[name]}
                if len(values) == 1:
                    self._known[name] = values.pop()
            except Unknown:
                pass
        if isinstance(known := self._known[name], Unknown):
            raise Unknown(name)
        return known


def _is_type(nodes: list[Node]) -> bool:
    return bool(nodes) and all(isinstance(node, str) and _TYPE.fullmatch(node) for node in nodes)


def _ends_operand(node: Node) -> bool:
    return not _is_type(node.nodes) if isinstance(node, Group) else node[-1].isalnum()


def _condition(nodes: list[Node]) -> tuple[list[Node], list[Node], list[Node]] | None:
    """Test, then and else, as C, Rust, Kotlin or Python writes them."""
    if "?" in nodes and ":" in nodes[nodes.index("?") :]:
        mark = nodes.index("?")
        colon = nodes.index(":", mark)
        return nodes[:mark], nodes[mark + 1 : colon], nodes[colon + 1 :]
    if "if" not in nodes or "else" not in nodes:
        return None
    start, middle = nodes.index("if"), nodes.index("else")
    if start:
        return nodes[start + 1 : middle], nodes[:start], nodes[middle + 1 :]
    end = 2 if isinstance(nodes[1], Group) else middle - 1
    return nodes[1:end], nodes[end:middle], nodes[middle + 1 :]


def _without_cast(nodes: list[Node]) -> list[Node] | None:
    match nodes:
        case [Group("(" | "{", inner)]:
            return inner
        case [Group("(", cast), *rest] if _is_type(cast):
            return rest
        case [*rest, "as", str()] if rest:
            return rest
        case [str(cast), "<", *_, ">", Group("(", inner)] if cast.endswith("_cast"):
            return inner
        case [str(cast), Group("(" | "{", inner)] if _is_type([cast]):
            return inner
        case [str(word), Group("(", [])] if _CONVERSION.search(word):
            return [_CONVERSION.sub("", word)]
        case [*rest, ".", str(word), Group("(", [])] if rest and _CONVERSION.search(f".{word}"):
            return rest
    return None
