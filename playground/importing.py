"""One import call, made ready: its attribute list filled in, and judged by both rule sets."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from . import attributes
from .buffer import Description
from .errors import NotModelled, listed
from .paths import PATHS
from .paths.rules import CALLS, RULE_SETS, Path, Request, Verdict, View, plain_view
from .tokens import EGL


@dataclass(frozen=True)
class Import:
    path: Path
    request: Request
    rules: str
    notes: tuple[str, ...]
    verdicts: dict[str, Verdict]

    @property
    def verdict(self) -> Verdict:
        return self.verdicts[self.rules]

    @cached_property
    def view(self) -> View | None:
        return None if self.verdict.error else self.path.view(self.request, self.rules)

    @property
    def view_or_plain(self) -> View:
        """A refused import has no view, so the first plane as it is stored stands in."""
        return self.view or plain_view(self.request)


def plan(
    path_name: str,
    backend: str,
    rules: str,
    call: str,
    buffer: Description,
    given: attributes.Pairs | str | None,
    *,
    values: Mapping[str, Any] | None = None,
    plane: int = 0,
    slice: int = 0,
    buffer_type: int | None = None,
    context: bool = False,
) -> Import:
    path = PATHS[path_name]
    request = Request(call, backend, buffer, path.buffer_type(call), {}, context)
    if given is None:
        given = tuple(path.right_attributes(request, rules, plane, slice).items())
    parsed = attributes.read(given, values or {})
    if parsed.call not in (None, call):
        parsed.notes.append(f"The text calls {CALLS[parsed.call or call]}, but this experiment's call is {call!r}.")
    if buffer_type is None:
        buffer_type = parsed.buffer_type if parsed.call == call and parsed.buffer_type else request.buffer_type
    if buffer_type == EGL.D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE and call == "pbuffer" and path_name.startswith("d3d"):
        raise NotModelled(
            "EGL_D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE (0x3200) imports a share handle. That sibling extension is not "
            "modelled. To pass the texture itself, use EGL_D3D_TEXTURE_ANGLE."
        )
    if parsed.variable_sides:
        index = parsed.pairs.get(path.plane_key or 0, 0)
        chosen = buffer.planes[index if 0 <= index < len(buffer.planes) else 0]
        sides = {key: chosen.width if key == EGL.WIDTH else chosen.height for key in parsed.variable_sides}
        parsed.pairs |= sides
        taken = listed((f"{parsed.variable_sides[key]} as {side}" for key, side in sides.items()), "and")
        parsed.notes.append(f"The list's variables took the plane's size: {taken}.")
    request = replace(request, attributes=parsed.pairs, buffer_type=buffer_type)
    verdicts = {name: path.judge(request, name) for name in RULE_SETS}
    for name, verdict in verdicts.items():
        if verdict.error and parsed.mistakes:
            verdicts[name] = replace(verdict, reason=" ".join([verdict.reason, *parsed.mistakes]))
    mistakes = [] if verdicts[rules].error else parsed.mistakes
    return Import(path, request, rules, (*parsed.notes, *mistakes), verdicts)
