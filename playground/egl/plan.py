"""One import call, made ready: its attribute list filled in, and judged by both rule sets."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..code import attributes
from ..errors import NotModelled, listed
from ..formats.buffer import Description
from ..formats.tables import PathName
from ..paths import PATHS
from ..paths.rules import CALLS, RULE_SETS, Backend, Call, Request, RuleSet, Verdict, View, plain_view
from ..tokens import EGL


@dataclass(frozen=True)
class Plan:
    path: PathName
    request: Request
    rules: RuleSet
    notes: tuple[str, ...]
    verdicts: dict[str, Verdict]

    @property
    def verdict(self) -> Verdict:
        return self.verdicts[self.rules]

    @cached_property
    def view(self) -> View:
        """A refused import has no view of its own, so the first plane as it is stored stands in."""
        return plain_view(self.request) if self.verdict.error else PATHS[self.path].view(self.request, self.rules)

    def reason(self, answer: str | None) -> str:
        """Why the call answered as it did."""
        if answer == self.verdict.error:
            return self.verdict.reason
        return (
            f"ANGLE answered {answer or 'success'}, but the playground's angle rules predicted "
            f"{self.verdict.error or 'success'}. Trust ANGLE: the rules have missed something."
        )


def plan(
    path_name: PathName,
    backend: Backend,
    rules: RuleSet,
    call: Call,
    buffer: Description,
    given: attributes.Pairs | str | None,
    *,
    values: Mapping[str, attributes.Token] | None = None,
    plane: int = 0,
    slice: int = 0,
    buffer_type: int | None = None,
    context: bool = False,
) -> Plan:
    path = PATHS[path_name]
    request = Request(call, backend, buffer, path.buffer_type(call), {}, context)
    if given is None:
        given = tuple(path.right_attributes(request, rules, plane, slice).items())
    parsed = attributes.read(given, values or {})
    if parsed.call not in (None, call):
        other = next(function for name, function in CALLS.items() if name != call)
        parsed.notes.append(f"The text calls {other}, but this experiment's call is {call!r}.")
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
    verdicts: dict[str, Verdict] = {name: path.judge(request, name) for name in RULE_SETS}
    for name, verdict in verdicts.items():
        if verdict.error and parsed.mistakes:
            verdicts[name] = replace(verdict, reason=" ".join([verdict.reason, *parsed.mistakes]))
    mistakes = [] if verdicts[rules].error else parsed.mistakes
    return Plan(path.name, request, rules, (*parsed.notes, *mistakes), verdicts)
