"""Edits to a text, in its own style."""

import re
from typing import NamedTuple

from ..code.source import Span
from ..code.values import Known, Symbol, Value
from ..tokens import name_of
from .imports import Import
from .spelling import respelled


class Edit(NamedTuple):
    span: Span
    text: str


Ways = list[list[Edit]]  # to make one change, the likeliest first. None at all means that no edit makes it


def insertion(position: int, text: str) -> Edit:
    return Edit(Span(position, position), text)


def line_start(found: Import, position: int) -> str:
    """What starts a line like the one at a position, or a space where other code stands before it."""
    source = found.world.source
    line = source.line_span(position)
    if source.code[line.start : position].strip():
        return " "
    return ("\r\n" if "\r\n" in source.text else "\n") + source.text[line.start : position]


def statement_end(found: Import) -> str:
    return ";" * (found.world.reading.language not in ("python", "swift", "kotlin"))


def in_kind(found: Import, model: Value, name: str, number: int) -> str:
    """A text that writes numbers, or defines its own constants, may have no header with the name."""
    model = found.world.settled(model)
    if isinstance(model, Symbol) and (meant := found.world.known(model, None)) is not None:
        return respelled(model.name, name_of(meant) if meant else "EGL_NO_CONTEXT", name)
    return (
        f"0x{number:04X}" if isinstance(model, Known) and isinstance(model.value, int) and model.value > 255 else name
    )


def replacements(found: Import, value: Value, site: Span, text: str) -> Ways:
    """Where the value was written, which may be one arm of a condition, or where it is used."""
    origin = found.world.settled(value).span
    return [[Edit(span, text)] for span in dict.fromkeys((origin, site) if site.holds(origin) else (site, origin))]


def with_cast(found: Import, site: Span) -> Span:
    """An item with any cast that stands round it."""
    code = found.world.source.code
    before, after = code[max(site.start - 80, 0) : site.start], code[site.end : site.end + 40]
    if (cast := re.search(r"(?:\w+_cast<[^()]*>|\b(?:E?GL\w+|U?Int\w*|int))\(\s*$", before)) and (
        close := re.match(r"\s*\)", after)
    ):
        return Span(site.start - len(cast[0]), site.end + len(close[0]))
    cast, close = re.search(r"\(\w+\)\s*$", before), re.match(r" as \w+|\.\w+\(\)", after)
    return Span(site.start - len(cast[0] if cast else ""), site.end + len(close[0] if close else ""))
