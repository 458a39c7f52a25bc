"""Attribute lists and import calls, picked out of a reading."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Literal, NamedTuple

from ..errors import brief
from ..tokens import EGL, NAMES, name_of
from .reading import Reading
from .source import Span
from .values import Combined, Event, Known, Placed, Symbol, Thing, Value, is_null, squeezed
from .world import KEYS, World, token_named

_IMPORTS: dict[Literal["pbuffer", "image"], str] = {
    "pbuffer": r"create_?pbuffer_?from_?client_?buffer",
    "image": r"(?:egl\w{0,3}|\.f?|::|->f?|\bf)create_?(?:egl)?image(?:_?khr)?\b",
}
BUFFER_TYPES = {
    *(EGL.IOSURFACE_ANGLE, EGL.D3D_TEXTURE_ANGLE, EGL.D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE),
    *(EGL.D3D11_TEXTURE_ANGLE, EGL.METAL_TEXTURE_ANGLE, EGL.WEBGPU_TEXTURE_ANGLE),
}
_NESTING = 8
_OPERAND = r"(?!(?:to|if|else|or|and|not|in|is|as|return|try|await|new|const|ref|out|shl|shr)\b)[\w.]+"
_TWO_WORDS = re.compile(rf"\s*({_OPERAND})\s+({_OPERAND})\s*")
_TOKEN_AFTER_VALUE = re.compile(rf"(?<![\w.])({_OPERAND})\s+(E?GL_\w+)")
_PUNCTUATION = re.compile(r"[][(){},;=]")


class Item(NamedTuple):
    value: Value
    site: Span
    statement: Span | None  # the one that added it, where no literal holds it
    replaces: bool = False  # an earlier item at its index


class ImportCall(NamedTuple):
    kind: Literal["pbuffer", "image"]
    event: Event
    buffer_type: Placed
    buffer: Placed
    attributes: Placed | None
    display: Placed | None
    config: Placed | None
    context: Placed | None


def call_in(text: str) -> str | None:
    """The import call that the text names, if it names just one."""
    calls = [call for call, name in _IMPORTS.items() if re.search(name, text, re.IGNORECASE)]
    return calls[0] if len(calls) == 1 else None


def mentions(code: str) -> Iterator[Span]:
    """Each place that looks like an import call."""
    return (Span(*match.span()) for match in re.finditer(rf"(?i)(?:{'|'.join(_IMPORTS.values())})\s*\(", code))


def import_calls(reading: Reading) -> Iterator[ImportCall]:
    """A wrapper may leave out the display, the context, the config or the list, so the buffer type is the anchor."""
    world = World(reading.source, reading.shared)
    for event in reading.events:
        name, given = squeezed(event.name), event.arguments
        is_pbuffer = "pbufferfromclientbuffer" in name
        is_image = re.search("create(?:egl)?image(?:khr)?(?:fn|proc|func)?$", name)
        if not (is_pbuffer or is_image or re.search("create.*(?:surface|pbuffer)", name)):
            continue
        typed = [i for i, argument in enumerate(given[:3]) if world.known(argument.value) in BUFFER_TYPES]
        is_pbuffer |= bool(typed and not is_image)  # a wrapper, such as CreateSurfaceFromHandle
        if not (is_pbuffer or is_image):
            continue
        if not typed and (len(given) not in (4, 5) or not (is_pbuffer or "egl" in name or "khr" in name)):
            continue
        at = typed[0] if typed else len(given) - (4 if is_pbuffer else 3)
        before, (buffer_type, *after) = given[:at], given[at:]
        if not after:
            continue
        if is_pbuffer:
            lone_list = len(after) == 2 and isinstance(after[1].value, Thing) and bool(after[1].value.writes)
            config, listed = (None, after[1]) if lone_list else [*after[1:], None, None][:2]
            yield ImportCall("pbuffer", event, buffer_type, after[0], listed, [*before, None][0], config, None)
        else:
            is_display = len(before) == 1 and re.search("(?i)d(is)?p(la)?y", reading.source[before[0].site])
            display, context = [*before, None][:2] if is_display else [None, None, *before][-2:]
            yield ImportCall("image", event, buffer_type, after[0], [*after, None][1], display, None, context)


def items(world: World, value: Value, time: int, depth: int = 0) -> list[Item] | None:
    """A list as it is at a time, with pairs and dictionaries spread out. None where the text does not hold it."""
    value = world.settled(value)
    if is_null(value):
        return []
    if isinstance(value, Combined) and value.operator == "+" and depth < _NESTING:
        parts = [items(world, operand, time, depth + 1) for operand in value.operands]
        return None if None in parts else [item for part in parts for item in part or ()]
    if not isinstance(value, Thing) or depth >= _NESTING:
        return None
    found: list[Item] = []
    if value.origin and value.out is None:  # such as a constructor that is given the first items
        given = (
            items(world, a.value, value.origin.time, depth + 1)
            for a in value.origin.arguments
            if isinstance(a.value, Thing)
        )
        found = next((listed for listed in given if listed), [])
    if not found and not value.writes and (value.origin or value.name):
        return None
    for key, (item, site, _), when, guards, statement in value.writes:
        if when > time or not world.holds(guards):
            continue
        index = None if key is None else world.known(key, None)
        if key is not None and index is not None and 0 <= index < EGL.SUCCESS:
            found += [Item(Known(0, site), site, None)] * (index - len(found))
            found[index : index + 1] = [Item(item, site, statement, index < len(found) > 1)]
            continue
        found += [Item(key, key.span, statement)] if key is not None and index is not None else []
        is_list = isinstance(item, Thing) and (item.writes or not item.origin) and not item.name
        inner = items(world, item, when, depth + 1) if is_list and key is None else None
        found += [Item(item, site, statement)] if inner is None else inner
    return found


def pairs(world: World, listed: list[Item]) -> tuple[list[tuple[int | None, Item, Item | None]], Item | None]:
    """Each key's number, the key and its value, up to the item that ends the list."""
    found: list[tuple[int | None, Item, Item | None]] = []
    for i in range(0, len(listed), 2):
        if (key := world.known(listed[i].value, None)) == EGL.NONE:
            return found, listed[i]
        found.append((key, listed[i], listed[i + 1] if i + 1 < len(listed) else None))
    return found, None


def _entry(code: str, site: Span) -> str:
    """All the text between the punctuation round an item, where commas part the items."""
    before, after = code[max(site.start - 80, 0) : site.start], code[site.start : site.end + 80]
    start, end = _PUNCTUATION.split(before)[-1], _PUNCTUATION.split(after)[0]
    return start + end if before.endswith(f",{start}") or after.startswith(f"{end},") else ""


def out_of_step(world: World, reading: Reading, listed: list[Item]) -> str | None:
    """Why the items cannot be trusted to pair up, if they cannot."""
    code, has_if = reading.source.code, len(reading.source.regions) > 1  # which may stand between two words
    for entry in (_entry(code, item.site) for item in listed if not item.statement and not has_if):
        if words := _TWO_WORDS.fullmatch(entry) or _TOKEN_AFTER_VALUE.search(entry):
            return f"A comma is missing between {words[1]} and {words[2]}."
    keys = [world.known(item.value, None) for item in listed[::2]]
    if EGL.NONE in keys and None not in keys:
        return None
    for first, second in pairwise(listed):
        span = Span(first.site.start, second.site.end)
        text = code[span.start : span.end]
        if ";" not in text and any(span.start <= unread.start < span.end for unread in reading.skipped):
            shown = brief(" ".join(text.split()))
            return f"The list cannot be read near {shown}. Each entry is a name or a number, followed by a comma."
    return None


def candidates(reading: Reading) -> list[tuple[int, Thing]]:
    """For a text with no import call: its lists, each with its number of an import's keys, and the likeliest first."""
    world, counts, inner = World(reading.source, reading.shared), dict[Thing, tuple[int, int]](), set[Thing]()
    for thing in sorted(reading.things, key=lambda thing: thing.writes[-1].time if thing.writes else 0):
        values = [value for write in thing.writes for value in (write.key, write.placed.value) if value]
        numbers = [world.known(value, None) for value in values if isinstance(value, Known | Symbol)]
        parts = [
            write.placed.value for write in thing.writes if not write.key and isinstance(write.placed.value, Thing)
        ]
        inner.update(parts)
        own = sum(n in KEYS for n in numbers), sum(name_of(n).startswith("EGL_") for n in numbers if n)
        if len(values) > 1 or parts or numbers == [EGL.NONE]:
            keys, tokens = map(sum, zip(own, *(counts.get(part, (0, 0)) for part in parts), strict=True))
            counts[thing] = keys, tokens
    found = (thing for thing in reading.things if thing not in inner and counts.get(thing, (0, 0)) != (0, 0))
    return [(counts[thing][0], thing) for thing in sorted(found, key=counts.__getitem__, reverse=True)]


def wrong_constants(reading: Reading) -> list[tuple[str, Known, int]]:
    """Each token that the text defines with another number than it has."""
    found = []
    for name, given in reading.constants.items():
        token = token_named(name, None if re.match("k?([A-Z]+_)?(Egl|E?GL)", name) else 0)
        if token and isinstance(given.value, int) and given.value != NAMES[token]:
            found.append(
                (f"You define {name} as 0x{given.value:04X}; it is 0x{NAMES[token]:04X}.", given, NAMES[token])
            )
    return found[:10]
