"""What stands round an import call: the display, the config, and what GL then does with the texture."""

import re
from typing import NamedTuple

from ..code import lists
from ..code.lists import ImportCall, Item
from ..code.source import Span
from ..code.values import Event, Part, Placed, Symbol, Thing, Value, is_null, squeezed
from ..tokens import EGL, GL, NAMES, name_of
from .trial import Trial

_MIN_FILTER = 0x2801
_ONLY_READS = re.compile("(?i)egl|create|choose|log|print|(?<!re)size|count|elements|display|len|withunsafe(?!mut)")
_TARGETS = {"2d": GL.TEXTURE_2D, "rectangle": GL.TEXTURE_RECTANGLE_ANGLE, "external": GL.TEXTURE_EXTERNAL_OES}


class Listed(NamedTuple):
    """A list in the text. A value is None where the text leaves it open."""

    values: dict[int, int | None]
    items: dict[int, tuple[Item, Item]]
    end: Item | None
    site: Span
    thing: Thing | None
    fault: str | None  # why its pairs cannot be trusted


def listed(world: Trial, given: Placed, time: int) -> Listed | None:
    """Its values are not worked out yet, since sizes depend on the buffer."""
    if (found := lists.items(world, given.value, time)) is None:
        return None
    thing = value if isinstance(value := world.settled(given.value), Thing) else None
    for event in thing.passed_to if thing else ():
        is_getter = event.receiver is thing and not event.arguments and event.name not in ("clear", "Clear", "pop_back")
        if event.time < time and not is_getter and not _ONLY_READS.search(event.name):
            world.skip("This call may change the list", event.span)
    pairs, end = lists.pairs(world, found)
    items = {}
    for key, written, value_item in pairs[:100]:
        if key is None or not -(1 << 31) <= key < 1 << 32 or (key and not value_item):
            world.skip("This entry of the list is not understood", written.site)
        elif value_item:
            items[key] = written, value_item
    if found and not end:
        world.notes.append("The list has no EGL_NONE, so one was added. Without it, EGL reads past the end.")
        world.assume("The list ends with EGL_NONE.", found[-1].site)
    return Listed({}, items, end, given.site, thing, lists.out_of_step(world, world.reading, found))


def _numbers(world: Trial, found: Listed) -> Listed:
    return found._replace(values={key: world.known(value.value, key) for key, (_, value) in found.items.items()})


def _event_behind(world: Trial, given: Placed | None, pattern: str) -> Event | None:
    steps = world.history(given.value) if given else ()
    return next((step.event for step in steps if step.event and re.search(pattern, step.name)), None)


def _back_end(world: Trial, event: Event) -> tuple[str, Item] | None:
    found = lists.items(world, event.arguments[-1].value, event.time) if event.arguments else None
    for key, _, item in lists.pairs(world, found or [])[0]:
        if key == EGL.PLATFORM_ANGLE_TYPE_ANGLE and item:
            number, value = world.known(item.value), world.settled(item.value)
            names = [world.name(value), *(name for name, each in NAMES.items() if each == number)]
            if kind := re.search("TYPE_(D3D11|D3D9|OPENGL|VULKAN|METAL|WEBGPU)", " ".join(names)):
                return kind[1].lower(), item
    return None


def display_of(world: Trial, call: ImportCall | None) -> tuple[str, Item] | None:
    """The back end that the display is asked for, such as "d3d11" or "opengl"."""
    own = _event_behind(world, call and call.display, "get(?:platform)?display")
    found = [_back_end(world, event) for event in ([own] if own else world.events("getplatformdisplay")[:8])]
    if len({each and each[0] for each in found}) != 1 or not found[0]:
        return None
    (world.note_read if own else world.assume)(f"The display's back end is {found[0][0]}.", found[0][1].site)
    return found[0]


def config_of(world: Trial, call: ImportCall | None) -> Listed | None:
    """The list for eglChooseConfig, if the import is given its first match."""
    event, every = _event_behind(world, call and call.config, "chooseconfig"), world.events("chooseconfig")
    value = world.settled(call.config.value) if call and call.config else None
    if isinstance(value, Part) and value.name != "0":
        event = None
    elif not event and len({each.span for each in every}) == 1 and not (isinstance(value, Thing) and value.origin):
        several = any((world.known(argument.value) or 0) > 1 for argument in every[0].arguments[2:])
        if not several or (value and world.name(value).endswith(".0")):
            event = every[0]
            world.assume("The import is given the config that this call chooses.", event.span)
    if not event:
        return None
    given = [a for a in event.arguments[:2] if isinstance(each := world.settled(a.value), Thing) and each.writes]
    given = given or [argument for argument in event.arguments[1:2] if is_null(argument.value)]
    if not given or not (found := listed(world, given[-1], event.time)):
        return None
    found = _numbers(world, found)
    for key, number in found.values.items():
        if number is None:
            world.assume(
                f"{name_of(key)} is open, so the config is one that suits the import.", found.items[key][1].site
            )
    world.note_read("The config is the first that eglChooseConfig gives for this list.", event.span)
    return found


class Use(NamedTuple):
    """What GL does with the imported buffer."""

    target: str | None = None
    no_filter: bool | None = False  # None where the texture is made elsewhere, and may have its filter from there
    drawn_into: bool = False
    at: Span | None = None


def _is(world: Trial, value: Value, word: str, *numbers: int) -> bool:
    value = world.settled(value)
    return bool(re.search(word, squeezed(value.name))) if isinstance(value, Symbol) else world.known(value) in numbers


def _target(world: Trial, value: Value) -> str | None:
    return next((name for name, number in _TARGETS.items() if _is(world, value, f"texture{name}", number)), None)


def _identity(world: Trial, value: Value) -> object:
    value = world.settled(value)
    return (
        value
        if isinstance(value, Thing)
        else (value.owner, value.name)
        if isinstance(value, Part)
        else world.name(value)
    )


def use_of(world: Trial, call: ImportCall, is_alone: bool) -> Use:
    """`is_alone` says that the text has no other import, so that any surface of unknown origin is this one."""

    def is_ours(value: Value) -> bool:
        value = world.settled(value)
        return value.origin is call.event if isinstance(value, Thing) else is_alone and isinstance(value, Symbol)

    bound, attached, filters, drawn, surface_drawn = None, None, dict[object, bool](), set[object](), False
    for event in world.events("bindtex|texparameter|imagetarget|framebuffertexture|makecurrent"):
        name, values = squeezed(event.name), [argument.value for argument in event.arguments]
        if name.endswith("bindtexture") and len(values) == 2 and not is_null(values[1]):
            bound = _identity(world, values[1]), _target(world, values[0]), world.settled(values[1]), event.span
        elif (
            re.search("texparameter[if]?(?:v|32)?$", name)
            and len(values) == 3
            and _is(world, values[1], "minfilter", _MIN_FILTER)
        ):
            filters[bound and bound[0]] = not _is(world, values[2], "mipmap", *range(0x2700, 0x2704))
        elif re.search("bindteximage|imagetargettexture", name) and any(map(is_ours, values[-2:])):
            own = _target(world, values[0]) if "image" in name[:-5] else None
            attached = (bound[0], own or bound[1], *bound[2:]) if bound else (None, own, None, event.span)
        elif "framebuffertexture2d" in name and len(values) > 3:
            drawn.add(_identity(world, values[3]))
        elif "imagetargetrenderbuffer" in name or "makecurrent" in name:
            surface_drawn |= any(isinstance(world.settled(value), Thing) and is_ours(value) for value in values)
    if not attached:
        return Use(drawn_into=surface_drawn)
    texture, target, value, at = attached
    has_filter = filters.get(texture, filters.get(None))
    if has_filter is None and (texture in drawn or world.events("samplerparameter|bindsampler")):
        has_filter = True
    made = any(re.search("(?:gen|create)texture", step.name) for step in world.history(value))
    made |= any(world.name(value) in world.source[e.span] for e in world.events("gentextures")) if value else False
    made &= not any(isinstance(other, str) for other in filters)  # which may be this texture by another name
    helped = isinstance(value, Thing) and any(
        not re.search("texture$|textures$|texture2d$", squeezed(e.name)) for e in value.passed_to
    )
    no_filter = not has_filter if has_filter is not None or (made and not helped) else None
    return Use(target, no_filter, texture in drawn or surface_drawn, at)
