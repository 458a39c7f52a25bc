"""The edits that turn an attribute list in a text into another."""

import re
from collections.abc import Iterator, Mapping

from ..code import lists
from ..code.lists import Item
from ..code.source import Span
from ..code.values import Known, Symbol, Value
from ..tokens import name_of, value_of
from .context import Listed
from .edits import Edit, Ways, in_kind, insertion, line_start, replacements, statement_end, with_cast
from .imports import Import
from .sizes import SIDES

_BOXED = r"^@(.+)|^\[NSNumber numberWith\w+: ?(.+)\]$|^NSNumber\(value: ?(.+)\)$|^CFNumberCreate\(.*&(\w+)\)$"


def _side(found: Import, key: int, number: int) -> str | None:
    """In terms of the buffer's own size, since a number that we assumed must not get into their code."""
    world, index = found.world, list(SIDES.values()).index(key)  # type: ignore[arg-type]
    whole, member = found.experiment.size[index], found.made and found.made.member(list(SIDES)[index])
    if member and number in (whole, whole // 2):
        text = re.sub(_BOXED, lambda boxed: boxed[boxed.lastindex or 0], world.source[member.site])
        if not text.isdigit() and (number == whole or re.fullmatch(r"[\w.>()-]+", text)):
            return text if number == whole else f"{text} / 2"
    is_stated = member and isinstance(world.settled(member.value), Known)
    return str(number) if is_stated else None


def _value(found: Import, model: Value, key: int, number: int) -> str | None:
    if key in SIDES.values():
        return _side(found, key, number)
    name = value_of(key, number)
    return in_kind(found, model, name, number) if isinstance(name, str) else str(name)


def _cast_like(found: Import, item: Item, text: str) -> str:
    (start, end), written = with_cast(found, item.site), found.world.source.text
    return text if text.isdigit() else written[start : item.site.start] + text + written[item.site.end : end]


def _resized(found: Import, listed: Listed, change: int) -> list[Edit]:
    """A declaration that counts its items."""
    if not listed.thing or not listed.thing.writes or not change:
        return []
    start = (listed.thing.declaration or listed.thing.span).start
    head = found.world.source.code[start : listed.thing.writes[0].placed.site.start][:200]
    counted = re.search(r"[\[,;*]\s*(\d+)\s*[\]>)]", head)
    count = len(lists.items(found.world, listed.thing, found.world.reading.time) or ())
    if not counted or int(counted[1]) >= count + max(change, 1):  # it has room to spare
        return []
    return [Edit(Span(start + counted.start(1), start + counted.end(1)), str(count + change))]


def _added(found: Import, listed: Listed, words: list[str]) -> Ways:
    source, end, language = found.world.source, listed.end, found.world.reading.language
    if end and end.statement and not re.search(r"[\[{][^\]}]*$", source.code[end.statement.start : end.site.start]):
        before, after = source.text[end.statement.start : end.site.start], source.text[end.site.end : end.statement.end]
        after += ";" * (source.code[end.statement.end :].lstrip()[:1] == ";")
        gap = line_start(found, end.statement.start)
        return [[insertion(end.statement.start, "".join(f"{before}{word}{after}{gap}" for word in words))]]
    if end:
        start = with_cast(found, end.site).start
        gap = line_start(found, start)
        return [
            [
                insertion(
                    start,
                    "".join(f"{key}, {value},{gap}" for key, value in zip(words[::2], words[1::2], strict=True)),
                )
            ]
        ]
    statement = found.call.event.statement if found.call and listed is found.attributes else None
    if listed.thing or not statement or language not in ("cpp", "objc"):
        return []
    declared = (
        f"const EGLint import_attributes[] = {{{', '.join(words)}, EGL_NONE}};{line_start(found, statement.start)}"
    )
    return [[insertion(statement.start, declared), Edit(listed.site, "import_attributes")]]


def _removed(found: Import, key: Item, value: Item) -> list[Edit]:
    code, edits = found.world.source.code, []
    apart = key.statement and value.statement and key.statement != value.statement
    alone = key.statement and not re.search(r"NONE|,.*,", code[key.statement.start : key.statement.end], re.S)
    spans = (
        {key.statement, value.statement}
        if apart or alone
        else {Span(with_cast(found, key.site).start, with_cast(found, value.site).end)}
    )
    for start, end in filter(None, spans):
        end += len(re.match(r"[ \t]*[,;]?[ \t]*", code[end:])[0])  # type: ignore[index]
        first, last = found.world.source.line_span(start), found.world.source.line_span(end - 1)
        is_whole_line = not (code[first.start : start] + code[end : last.end]).strip()
        edits.append(Edit(Span(first.start, last.end) if is_whole_line else Span(start, end), ""))
    return edits


def _by_index(found: Import, listed: Listed, key: int, text: str) -> Ways:
    """A list that the text already changes between two calls gets one more such line."""
    changed = (item.statement for _, item in listed.items.values() if item.replaces and item.statement)
    if not (model := next(changed, None)) or not (owner := re.match(r"[^\[]+", found.world.source[model])):
        return []
    line = f"{owner[0]}[{2 * list(listed.items).index(key) + 1}] = {text}{statement_end(found)}"
    return [[insertion(model.start, line + line_start(found, model.start))]]


def list_changes(
    found: Import, listed: Listed | None, old: Mapping[int, int], new: Mapping[int, int]
) -> Iterator[Ways]:
    if not listed:
        return
    words, removed = [], 0
    for key in {**old, **new}:
        if key not in new and key in listed.items:
            removed += 2
            yield [_removed(found, *listed.items[key])]
        elif key in new and key in listed.items and old.get(key) != new[key]:
            item = listed.items[key][1]
            text = _value(found, item.value, key, new[key])
            ways = replacements(found, item.value, item.site, text) if text else []
            ways = [[Edit(item.site, text)], *ways] if text and key in SIDES.values() else ways
            yield _by_index(found, listed, key, text) + ways if text and not item.statement else ways
        elif key in new and key not in listed.items:
            model = listed.end or Item(Symbol("EGL_NONE", listed.site), listed.site, None)
            text = _value(found, model.value, key, new[key])
            if not text:
                yield []
            words += [
                _cast_like(found, model, in_kind(found, model.value, name_of(key), key)),
                _cast_like(found, model, text or ""),
            ]
    if words:
        yield _added(found, listed, words)
    yield [_resized(found, listed, len(words) - removed)]
