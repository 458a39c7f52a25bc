"""One way to settle all that a text leaves open, with a record of what was read and what was assumed."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Self, TypeVar

from ..code.reading import Reading
from ..code.source import Span
from ..code.values import Event, Guard, Part, Thing, Value, squeezed
from ..code.world import Unknown, World

T = TypeVar("T")
# Calls and members that give another face of the same object.
_SAME_OBJECT = re.compile(
    r".*queryinterface\w*|as|tryas|each|firstobject|first|last|objectatindex|\d+|.*getiosurface|.*gettexture"
    r"|.*getsharedhandle|.*createsharedhandle|sharedhandle|.*opensharedresource\d?|.*poolcreatepixelbuffer|.*cast\w*|.*(?:ptr|ref)|scoped.*"
)


class Fact(str):
    """A sentence about the text. `line` counts from 1, and is None where no line says it."""

    line: int | None

    def __new__(cls, sentence: str, line: int | None = None) -> Self:
        fact = super().__new__(cls, f"Line {line}: {sentence}" if line else sentence)
        fact.line = line
        return fact

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.removeprefix(f"Line {self.line}: "), self.line)


class Question(NamedTuple):
    answers: Sequence[str]  # each as a clause, such as "alpha is true"
    is_condition: bool


class Step(NamedTuple):
    name: str
    value: Value
    event: Event | None


class Trial(World):
    """`answers` has the index of the answer to each question. Any other question gets its first answer."""

    def __init__(self, reading: Reading, answers: Mapping[str, int]) -> None:
        super().__init__(reading.source, reading.shared)
        self.reading, self.answers = reading, answers
        self.questions: dict[str, Question] = {}
        self.read: list[Fact] = []
        self.assumed: list[Fact] = []
        self.unread: list[Fact] = []
        self.notes: list[str] = []

    def choose(self, subject: str, options: Mapping[str, T], at: Span | None = None, is_condition: bool = False) -> T:
        index, clauses = self.answers.get(subject, 0) % len(options), [f"{subject} is {name}" for name in options]
        self.questions[subject] = Question(clauses, is_condition)
        self.assume(f"The text leaves it open, so {clauses[index]}.", at)
        return list(options.values())[index]

    def decide(self, guard: Guard, unknown: Unknown) -> bool:
        options = {"true": True, "false": False}
        self.facts[guard.name] = self.choose(f"`{guard.name}`", options, guard.test.span, is_condition=True)
        return self.facts[guard.name]

    def _fact(self, sentence: str, at: Span | None) -> Fact:
        return Fact(sentence, self.source.line(at.start) if at else None)

    def note_read(self, sentence: str, at: Span | None) -> None:
        self.read.append(self._fact(sentence, at))

    def assume(self, sentence: str, at: Span | None = None) -> None:
        self.assumed.append(self._fact(sentence, at))

    def skip(self, why: str, at: Span) -> None:
        self.unread.append(self._fact(f"{why}: {self.source.spelled(at)}", at))

    def events(self, pattern: str) -> list[Event]:
        named = re.compile(pattern).search
        return [event for event in self.reading.events if named(squeezed(event.name))]

    def history(self, value: Value | None) -> Iterator[Step]:
        """Where an object came from, the latest step first, as far as each call only hands the same object on."""
        for _ in range(12):
            if value is None:
                return
            value = self.settled(value)
            event = value.origin if isinstance(value, Thing) else None
            name = squeezed(value.name if isinstance(value, Part) else event.name if event else "")
            yield Step(name, value, event)
            if not _SAME_OBJECT.fullmatch(name):
                return
            if isinstance(value, Part):
                value = value.owner
            elif event:
                given = [argument.value for argument in event.arguments if argument.label != "&"]
                from_argument = re.search("opensharedresource|poolcreate", name)
                inputs = given[::-1] if from_argument else [event.receiver, *given]
                value = next((v for v in inputs if v and isinstance(self.settled(v), Thing | Part)), None)
