"""The buffer that an import call is given: what made it, on which device, and its description as our keywords."""

import re
from contextlib import suppress
from dataclasses import dataclass, field

from ..code.values import Combined, Event, Known, Symbol, Thing, Value, is_null, squeezed
from ..errors import BadInput
from ..formats.buffer import Setting
from ..formats.names import find_format
from ..paths import FIELDS
from ..paths.fields import Choice, Field, Flags
from .platforms import APIS, D3D9, IOSURFACE, METAL, OWN_DEVICE, WEBGPU, Api
from .records import Member, Record, api_of, arguments_of, record_of
from .trial import Trial

_PLATFORMS = re.compile(r"(?:.*(?:\.|::))?(?:DXGI_|D3D|MTL|kCVPixelFormatType|WGPU)")


@dataclass
class Made:
    api: Api
    record: Record
    event: Event | None = None  # None for a description that the text never uses
    device: Value | None = None
    through: list[str] = field(default_factory=list)  # the calls between its making and the import

    def member(self, fact: str) -> Member | None:
        named = (member for name, member in reversed(self.record.members.items()) if self.api.members.get(name) == fact)
        return next(named, None)


def made_by(world: Trial, event: Event) -> Made | None:
    name, given = squeezed(event.name), list(event.arguments)
    apis = [api for api in APIS if re.search(api.makers, name)]
    apis += [IOSURFACE] * (event.name.endswith("surface::new") or event.name.endswith("IOSurface::new"))
    if not apis:
        return None
    has_device = not event.receiver and given and name.startswith(("id3d", "idirect3d", "wgpu", "texture"))
    has_device = has_device or (given and name.startswith("device"))  # as in Dawn's table of functions
    device = given.pop(0).value if has_device else event.receiver
    if D3D9 in apis and len(given) >= 6 and not any(argument.label not in (None, "&") for argument in given):
        return Made(D3D9, arguments_of(world, event, D3D9, given), event, device)
    described = next((value for argument in given if isinstance(value := world.settled(argument.value), Thing)), None)
    apis = [api for api in apis if api is not D3D9]
    own = api_of(described) if described else None
    if len(apis) > 1:
        is_webgpu = own is WEBGPU or (own is None and not re.search(r"\bMTL", world.source.code))
        apis = [WEBGPU if is_webgpu else METAL]
    if not apis or (apis == [WEBGPU] and own is None and not re.search("(?i)wgpu|webgpu", world.source.code)):
        return None
    api = apis[0]
    starts_with_format = given and isinstance(lead := given[0].value, Symbol) and "Format." in lead.name
    if re.search("pixelbuffercreate|fromimage", name) or starts_with_format or any(a.label == "format" for a in given):
        return Made(api, arguments_of(world, event, api, given), event, None if "fromimage" in name else device)
    first = world.settled(given[2 if "pool" in name and len(given) > 2 else 0].value) if given else None
    return Made(api, record_of(world, first, api, event.time) if isinstance(first, Thing) else Record(), event, device)


def followed(world: Trial, value: Value) -> tuple[Made | None, list[str]]:
    """What made an object, and the calls that it went through since."""
    through, opener = list[str](), None
    for name, step, event in world.history(value):
        if event and (made := made_by(world, event)):
            is_handle = made.api is D3D9 and isinstance(step, Thing) and step.out == len(event.arguments) - 1
            made.through, made.device = through + ["sharedhandle"] * is_handle, opener or made.device
            return made, made.through
        if event and "opensharedresource" in name and not opener:
            opener = event.receiver or event.arguments[0].value
        through.append(name)
    return None, through


def everything_made(world: Trial) -> list[Made]:
    """Each buffer that the text makes, or if it makes none, each description."""
    events = {event.span: event for event in world.events("|".join(api.makers for api in APIS) + "|^new$")}.values()
    if made := [found for event in events if (found := made_by(world, event))]:
        return made
    built = (t for t in world.reading.things if t.writes or (t.origin and t.origin.arguments and t.out is None))
    things = {thing.span: thing for thing in built}
    described = ((api_of(thing), thing) for thing in things.values())
    return [Made(api, record_of(world, thing, api, world.reading.time)) for api, thing in described if api]


def _word(value: Value) -> str | int | None:
    return value.value if isinstance(value, Known) else value.name if isinstance(value, Symbol) else None


def format_of(world: Trial, made: Made) -> str | None:
    if not (member := made.member("format")):
        default = made.record.order.defaults.get("format") if made.record.order else None
        return str(default) if default else None
    value = world.settled(member.value)
    word = _word(value) or world.known(value)
    is_variable = isinstance(value, Symbol) and not re.search(r"^k?[A-Z]|[.:]", value.name)
    if word is not None and not is_variable and not (made.api is WEBGPU and isinstance(word, int)):
        with suppress(BadInput):
            row = find_format(made.api.path, word)
            world.note_read(f"The format is {row.name}.", member.site)
            return row.name
    if isinstance(value, Known) or _PLATFORMS.match(str(word)):
        world.skip("This format is not known", member.site)
    return None


def _bits(world: Trial, flags: Flags, value: Value, open_parts: list[Value], depth: int = 0) -> int:
    match value := world.settled(value):
        case Combined("|" | "+" | "&" as sign, (left, right)) if depth < 20 and len(open_parts) < 20:
            first, second = (_bits(world, flags, side, open_parts, depth + 1) for side in (left, right))
            return first & second if sign == "&" else first | second
        case Combined("~", (operand,)) if depth < 20:
            return ~_bits(world, flags, operand, open_parts, depth + 1)
        case Thing(origin=None, name="") if depth < 2:
            return sum({_bits(world, flags, write.placed.value, open_parts, depth + 1) for write in value.writes})
        case Symbol(name) | Known(str(name)) if named := flags.named(name):
            return flags.number((named,))
        case Symbol(name) if re.search("(?:none|unknown)$", squeezed(name)):
            return 0
    if (number := world.known(value)) is None:
        open_parts.append(value)
    return number or 0


def _setting(world: Trial, field: Field[Setting], member: Member) -> tuple[Setting | None, bool]:
    """Its value, and whether that is all of it."""
    value = world.settled(member.value)
    if isinstance(field, Flags):
        open_parts: list[Value] = []
        names = field.names(_bits(world, field, value, open_parts))
        return names, all(isinstance(part, Symbol) and _PLATFORMS.match(part.name) for part in open_parts)
    word = _word(value) if isinstance(field, Choice) else world.known(value)
    with suppress(BadInput):
        if word is not None and not (isinstance(value, Symbol) and re.fullmatch("[a-z]+", value.name)):
            return field.clean(word), True
    return None, False


def settings(world: Trial, made: Made) -> tuple[dict[str, Setting], dict[str, tuple[str, ...]]]:
    """The platform's fields that the text settles; and of flags that it settles only in part, those that it names."""
    whole, partial = dict[str, Setting](), dict[str, tuple[str, ...]]()
    defaults = made.record.order.defaults if made.record.order else {}
    for name, by_path in FIELDS.items():
        if not (field := by_path.get(made.api.path)) or name not in made.api.members.values():
            continue
        if not (member := made.member(name)):
            if name in defaults:
                whole[name] = defaults[name]
            continue
        value: Setting | None
        if name == "shared":
            pointer = next(a for a in made.record.by_position if a.site == member.site)
            value, is_whole = "no" if is_null(world.settled(member.value)) and pointer.label != "&" else "yes", True
        elif member is made.record.members.get("mipmapped"):
            chain = world.known(member.value)
            value, is_whole = int(not chain), chain is not None
        else:
            value, is_whole = _setting(world, field, member)
        if is_whole and value is not None:
            whole[name] = value
            world.note_read(
                f"{field.label}: {' | '.join(value) or 'none' if isinstance(value, tuple) else value}.", member.site
            )
        elif isinstance(value, tuple):
            partial[name] = value
    return whole, partial


def device_of(world: Trial, made: Made) -> str | None:
    """ "display" or "other", where the text says."""
    for name, _, event in world.history(made.device):
        if event and "querydeviceattrib" in name:
            world.note_read("The device is ANGLE's own.", event.span)
            return "display"
        if event and "createsystemdefaultdevice" in name:
            world.notes.append(
                "MTLCreateSystemDefaultDevice() is usually ANGLE's device too, but not on every Mac with two GPUs. "
                "To be sure, ask eglQueryDeviceAttribEXT for EGL_METAL_DEVICE_ANGLE."
            )
        elif event and re.search(OWN_DEVICE, name):
            if handing := _handed_over(world, event):
                world.note_read("The device is your own, and ANGLE is given it.", handing.span)
                return "display"
            world.note_read("The device is your own, and ANGLE is not given it.", event.span)
            return "other"
    return None


def _handed_over(world: Trial, making: Event) -> Event | None:
    for event in world.events("createdeviceangle|getplatformdisplay"):
        values = [world.settled(argument.value) for argument in event.arguments]
        values += [write.placed.value for value in values if isinstance(value, Thing) for write in value.writes]
        if any(step.event is making for value in values for step in world.history(value)):
            return event
        if "createdevice" in squeezed(event.name) and len(values) > 1 and isinstance(values[1], Symbol):
            world.assume("The device that eglCreateDeviceANGLE is given is the one that makes the texture.", event.span)
            return event
    return None


def is_backed(world: Trial, made: Made) -> bool:
    """Whether a pixel buffer has an IOSurface."""
    name, member = squeezed(made.event.name) if made.event else "", made.member("attributes")
    if "withbytes" in name or "withplanarbytes" in name:
        return False
    if member and is_null(given := world.settled(member.value)):
        return False
    record = (
        record_of(world, given, IOSURFACE, made.event.time)
        if member and made.event and isinstance(given, Thing)
        else made.record
    )
    if "iosurfaceproperties" in record.members:
        world.note_read("The pixel buffer has an IOSurface.", record.members["iosurfaceproperties"].site)
        return True
    is_whole = (
        member
        and isinstance(given, Thing)
        and not given.name
        and (not given.origin or "dictionary" in given.origin.name.lower())
    )
    if is_whole and not world.unread and not any("compatibility" in key and "cg" not in key for key in record.members):
        return False
    world.assume("The pixel buffer has an IOSurface.", member.site if member else None)
    return True
