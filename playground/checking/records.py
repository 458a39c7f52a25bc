"""The members of a description, a dictionary or a call's arguments, by name."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ..code.source import Span
from ..code.values import Event, Known, Part, Placed, Symbol, Thing, Value, is_null, squeezed
from .platforms import APIS, KEY_AFFIXES, Api, Order
from .trial import Trial

_READ_ONLY = re.compile(
    r"create|(?<!get)desc$|description$|new|make|log|print|assert|check|trace|sizeof|release|^texture2d$|^iosurface$|properties"
)
_FRESH = re.compile(r"zero|memset|default|desc|init|^new$|alloc|dictionary")


class Member(NamedTuple):
    value: Value
    site: Span
    statement: Span | None = None
    key: Span | None = None


@dataclass
class Record:
    members: dict[str, Member] = field(default_factory=dict)
    order: Order | None = None  # None where a member that is missing may hold anything
    by_position: list[Placed] = field(default_factory=list)


def _key_name(world: Trial, key: Value) -> str:
    key = world.settled(key)
    if isinstance(key, Thing) and key.origin and key.origin.arguments:
        key = key.origin.arguments[0].value
    name = str(key.value) if isinstance(key, Known) else key.name if isinstance(key, Symbol | Part) else ""
    return re.sub(KEY_AFFIXES, "", squeezed(name))


def _listed(world: Trial, value: Value) -> list[Placed]:
    thing = world.settled(value)
    return [write.placed for write in thing.writes] if isinstance(thing, Thing) else []


def _given_entries(world: Trial, event: Event) -> Iterator[tuple[Value, Placed]]:
    """Those that a dictionary is made with."""
    name, given = squeezed(event.name), event.arguments
    if name.endswith("dictionarycreate") and len(given) > 2:
        keys, values = (_listed(world, argument.value) or [argument] for argument in given[1:3])
        yield from ((key.value, value) for key, value in zip(keys, values, strict=False) if not is_null(key.value))
    elif re.search("withobject", name):
        yield from ((key.value, value) for value, key in zip(given[::2], given[1::2], strict=False))


def api_of(thing: Thing) -> Api | None:
    """By its type, or where it is declared elsewhere, by its members."""
    keys = {squeezed(key) for key in thing.latest if isinstance(key, str)}
    for api in APIS:
        distinctive = {"d3d11": {"bindflags", "miplevels", "miscflags"}, "iosurface": {"kiosurfacepixelformat"}}
        if re.search(api.types, _type_of(thing)) or keys & distinctive.get(api.path, set()):
            return api
    return None


def _type_of(thing: Thing) -> str:
    event = thing.origin if thing.out is None else None
    owner = event.receiver if event else None
    names = [thing.type, f"{event.name}(" if event else "", thing.name if thing.name.isupper() else ""]
    names += [
        owner.name
        if isinstance(owner, Symbol)
        else _type_of(owner)
        if isinstance(owner, Thing) and owner.origin
        else ""
    ]
    whole = " ".join(name for name in names if name not in ("", "auto", "var"))
    return re.sub("::|_", "", whole).lower()[:300]


def _spread(world: Trial, record: Record, name: str, member: Member, time: int, depth: int) -> None:
    record.members[name] = member
    inner = world.settled(member.value)
    if isinstance(inner, Thing) and not depth and name in ("sampledesc", "sampledescription", "size"):
        record.members |= {
            f"{name}.{key}": each for key, each in record_of(world, inner, None, time, 1).members.items()
        }


def _positional(world: Trial, record: Record, names: list[str], given: list[Placed], time: int, depth: int) -> None:
    if "sampledesc" in names and len(given) > 5 and not isinstance(world.settled(given[5].value), Thing):
        names = [*names[:5], "samplecount", "quality", *names[6:]]  # the inner braces were left out
    record.by_position = given
    for i, (value, site, label) in enumerate(given):
        name = squeezed(label) if label and label != "&" and i else names[i] if i < len(names) else str(i)
        name = squeezed(label) if label and squeezed(label) in (*names, "size", "format") else name
        _spread(world, record, name, Member(value, site), time, depth)


def arguments_of(world: Trial, event: Event, api: Api, given: list[Placed]) -> Record:
    """For a call that takes the description as its arguments."""
    name = f"{squeezed(event.name)}(" + "description(" * (api.path == "d3d11")
    record = Record(order=next((order for order in api.orders if re.search(order.pattern, name)), None))
    _positional(world, record, record.order.members.split() if record.order else [], given, event.time, 0)
    return record


def record_of(world: Trial, thing: Thing, api: Api | None, time: int, depth: int = 0) -> Record:
    origin, type_ = thing.origin, _type_of(thing)
    order = next((order for order in (api.orders if api else ()) if re.search(order.pattern, type_)), None)
    is_fresh = (
        bool(_FRESH.search(squeezed(origin.name).replace("getdesc", "")))
        if origin
        else not thing.name or thing.name.isupper()
    )
    record, names = Record(order=order if is_fresh else None), order.members.split() if order else []
    if origin and thing.out is None and origin.arguments:
        copied = world.settled(origin.arguments[-1].value)
        if (
            isinstance(copied, Thing)
            and copied.writes
            and copied is not thing
            and depth < 3
            and "withobject" not in origin.name.lower()
        ):
            record = record_of(world, copied, api, origin.time, depth + 1)
        elif is_fresh or depth:
            _positional(world, record, names, list(origin.arguments), time, depth)
        for key, placed in _given_entries(world, origin):
            record.members[_key_name(world, key)] = Member(placed.value, placed.site)
    elif origin and api and api.path == "d3d11" and record.order and "description" in type_:
        record.order = api.orders[-1]  # with no arguments, C# zeroes it
    writes = [write for write in thing.writes if write.time <= time and world.holds(write.guards)]
    loose = [write.placed for write in writes if write.key is None]
    if loose and api and api.path == "iosurface":
        flat = [
            part
            for placed in loose
            for part in (_listed(world, placed.value) if len(_listed(world, placed.value)) == 2 else [placed])
        ]
        record.members |= {
            _key_name(world, k.value): Member(v.value, v.site) for k, v in zip(flat[::2], flat[1::2], strict=False)
        }
    elif len(loose) > (not depth):
        _positional(world, record, names, loose, time, depth)
    for write in writes:
        if write.key:
            member = Member(write.placed.value, write.placed.site, write.statement, write.key.span)
            _spread(world, record, _key_name(world, write.key), member, time, depth)
    for event in thing.passed_to:
        is_getter = event.receiver is thing and not event.arguments
        if event.time < time and event is not origin and not is_getter and not _READ_ONLY.search(squeezed(event.name)):
            world.skip("This call may change the description", event.span)
            record.order = None
    return record
