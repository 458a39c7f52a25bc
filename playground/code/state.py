"""What following a text keeps track of: variables, objects, calls, and the conditions that hold."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

from . import forms as F
from .source import Source, Span
from .values import Combined, Either, Event, Guard, Guards, Known, Placed, Symbol, Thing, Value, Write, is_null
from .world import World


@dataclass
class Frame:
    variables: dict[str, Value] = field(default_factory=dict)
    guards: int = 0  # how many held when it began
    returns: list[tuple[Guards, Value]] = field(default_factory=list)
    ended: bool = False


def merged(guards: Guards, new: Value, old: Value | None) -> Value:
    """Where one side is only a null in place of a call's result, the call is taken to succeed."""
    if not guards or old is None or (is_null(old) and isinstance(new, Thing) and new.origin):
        return new
    return old if is_null(new) and isinstance(old, Thing) and old.origin else Either(guards, new, old, new.span)


class State:
    def __init__(self, source: Source, answers: Mapping[str, str | int]) -> None:
        self.source, self._answers = source, {"".join(name.split()): value for name, value in answers.items()}
        self.events: list[Event] = []
        self.things: list[Thing] = []
        self.constants: dict[str, Known] = {}  # each name that was given a number at the top level, or as a constant
        self.skipped: list[Span] = []
        self.answered: set[str] = set()
        self.time = 0
        self._world, self._guards, self._statement = World(source), Guards(), Span(0, 0)
        self._frames, self._members = [Frame()], dict[str, Value]()
        self._functions: dict[str, list[F.Function]] = {}
        self._running: list[F.Function] = []
        self._conditions: dict[int, F.Form] = {}
        self._fixed: set[str] = set()
        self._entered: set[Span] = set()
        self._left = self._frames[0]  # the frame that ended last
        self._budget = 20_000 + 2 * len(source.code)  # for steps that loops and calls repeat

    @contextmanager
    def _under(self, *guards: Guard) -> Iterator[None]:
        before = self._guards, self._world.facts
        self._guards += guards
        self._world.facts = self._world.facts | {guard.name: guard.holds for guard in guards}
        try:
            yield
        finally:
            self._guards, self._world.facts = before

    def _answer(self, text: str, span: Span) -> Value | None:
        if (answer := self._answers.get(name := "".join(text.split()))) is None:
            return None
        self.answered.add(name)
        words = [word.strip() for word in str(answer).split("|")]
        numbers = {"true": "1", "false": "0"}
        words = [numbers.get(word.lower(), word) for word in words]
        parts: list[Value] = [
            Known(int(w, 0), span)
            if re.fullmatch(r"-?(?:0x[0-9a-fA-F]+|[1-9][0-9]*|0)", w)
            else Symbol(w, span, local=True)
            for w in words
        ]
        return parts[0] if len(parts) == 1 else Combined("|", tuple(parts), span)

    def _variable(self, name: str) -> Value | None:
        scopes = self._frames[-1].variables, self._members, self._frames[0].variables
        last = re.split(r"::|\.", name)[-1]
        names = (name, last) if last in self._fixed else (name,)
        return next((scope[each] for each in names for scope in scopes if each in scope), None)

    def _thing(self, span: Span, type_: str = "", origin: Event | None = None, name: str = "") -> Thing:
        self.things.append(Thing(span, type_, origin, name))
        return self.things[-1]

    def _write(self, thing: Thing, key: Value | None, placed: Placed, literal: bool = False) -> None:
        self.time += 1
        thing.writes.append(Write(key, placed, self.time, self._guards, None if literal else self._statement))
        index = key.value if isinstance(key, Known) else key.name if isinstance(key, Symbol) else None
        index = len(thing.writes) - 1 if key is None and literal else index
        if index is not None:
            thing.latest[index] = merged(self._guards, placed.value, thing.latest.get(index))

    def _copy(self, thing: Thing) -> Thing:
        self._budget -= len(thing.writes)
        if self._budget < 0 or not thing.writes:
            return thing
        self.things.append(
            replace(thing, writes=list(thing.writes), latest=dict(thing.latest), passed_to=list(thing.passed_to))
        )
        return self.things[-1]

    def _set(self, name: str, value: Value, kind: str) -> None:
        local, top = self._frames[-1].variables, len(self._frames) == 1
        scope = (
            local
            if top or kind in ("declare", "constant", "local") or (kind == "set" and name in local)
            else self._members
        )
        old = None if kind == "declare" else scope.get(name)
        unset = isinstance(old, Symbol) and old.name == name
        if top and kind == "declare" and self._functions and is_null(value):
            value = Symbol(name, value.span)  # only its first value, which any function may change
        scope[name] = merged(self._guards, value, None if unset else old)
        self._fixed |= {name} if kind == "constant" else set()
        if isinstance(value, Known) and (top or kind == "constant"):
            self.constants.setdefault(name, value)

    def _event(self, name: str, receiver: Value | None, arguments: tuple[Placed, ...], span: Span) -> Event:
        self.time += 1
        self.events.append(Event(name, receiver, arguments, span, self.time, self._guards, self._statement))
        return self.events[-1]

    def _combined(self, sign: str, operands: tuple[Value, ...], span: Span) -> Value:
        value = Combined(sign, operands, span)
        if sign == "??":
            return operands[0]
        number = self._world.known(value) if all(isinstance(operand, Known) for operand in operands) else None
        return value if number is None else Known(number, span)
