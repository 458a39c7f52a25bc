"""One import call, made ready: its attribute list filled in, and judged by both rule sets."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..code import attributes
from ..errors import listed
from ..formats import configs
from ..formats.buffer import Description
from ..formats.configs import Config
from ..formats.tables import PathName
from ..paths import PATHS, handles
from ..paths.rules import CALLS, RULE_SETS, Backend, Call, Request, RuleSet, Verdict, View, plain_view
from ..tokens import EGL


@dataclass(frozen=True)
class Plan:
    path: PathName
    request: Request
    rules: RuleSet
    list_notes: tuple[str, ...] = ()
    mistakes: tuple[str, ...] = ()  # in pasted text, which may explain a refusal

    @cached_property
    def verdicts(self) -> dict[str, Verdict]:
        found = {name: PATHS[self.path].judge(self.request, name) for name in RULE_SETS}
        return {
            name: replace(verdict, reason=" ".join([verdict.reason, *self.mistakes])) if verdict.error else verdict
            for name, verdict in found.items()
        }

    @property
    def notes(self) -> list[str]:
        request, found = self.request, [*self.list_notes, *self.mistakes * (not self.verdict.error)]
        if request.wanted is not None and request.call == "image":
            found.append("eglCreateImageKHR takes no config, so yours was not used.")
        elif request.wanted is not None and request.chosen:
            found.append(configs.why(request.backend, request.wanted, request.chosen))
        return found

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
    describe: Callable[[str], Description],
    given: attributes.Pairs | str | None,
    *,
    values: Mapping[str, attributes.Token] | None = None,
    plane: int = 0,
    slice: int = 0,
    buffer_type: int | None = None,
    context: bool = False,
    config: attributes.Pairs | str | Config | None = None,
) -> Plan:
    """`describe` gives the buffer for its use: "pbuffer", "image" or "handle"."""
    path, parsed = PATHS[path_name], attributes.read(() if given is None else given, values or {})
    if parsed.call not in (None, call):
        other = next(function for name, function in CALLS.items() if name != call)
        parsed.notes.append(f"The text calls {other}, but this experiment's call is {call!r}.")
    if buffer_type is None:
        buffer_type = parsed.buffer_type if parsed.call == call and parsed.buffer_type else path.buffer_type(call)
    buffer = describe("handle" if (call, buffer_type) == ("pbuffer", handles.TOKEN) else call)
    if parsed.variable_sides:
        index = parsed.pairs.get(path.plane_key or 0, 0)
        chosen = buffer.planes[index if 0 <= index < len(buffer.planes) else 0]
        sides = {key: chosen.width if key == EGL.WIDTH else chosen.height for key in parsed.variable_sides}
        parsed.pairs |= sides
        taken = listed((f"{parsed.variable_sides[key]} as {side}" for key, side in sides.items()), "and")
        parsed.notes.append(f"The list's variables took the plane's size: {taken}.")
    request = Request(call, backend, buffer, buffer_type, parsed.pairs, context)
    if isinstance(config, Config):
        request = replace(request, chosen=config)
    elif config is not None:
        wanted = attributes.read(config, values or {}, every_value=True).pairs
        request = replace(request, wanted=wanted, chosen=next(iter(configs.choose(backend, wanted)), None))
    if given is None:
        request = replace(request, attributes=path.right_attributes(request, rules, plane, slice))
    return Plan(path.name, request, rules, tuple(parsed.notes), tuple(parsed.mistakes))
