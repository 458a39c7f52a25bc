"""Looking up a token or an error by name or number."""

import re
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral

from .. import limits
from ..errors import BadInput, brief, suggestion
from ..formats.tables import PathName
from ..paths import PATHS, find_path
from ..paths.mistakes import role
from ..tokens import EGL, EGL_ERRORS, GL_FORMATS, GL_TYPES, NAMES, canonical
from . import catalogue, messages

# What the calls after the import add to the causes that the rules give.
_LATER: dict[int, tuple[str, ...]] = {
    EGL.BAD_ACCESS: ("eglBindTexImage on a pbuffer that is already bound.", "A device query on a null device."),
    EGL.BAD_ALLOC: ("The back end could not make a view of the texture.",),
    EGL.BAD_ATTRIBUTE: ("A device query for an attribute of another back end.",),
    EGL.BAD_CONFIG: ("The config is not one of this display's.",),
    EGL.BAD_DISPLAY: ("The display is null or unknown.",),
    EGL.BAD_MATCH: ("eglBindTexImage on a pbuffer that was created with EGL_NO_TEXTURE.",),
    EGL.BAD_PARAMETER: ("The buffer is null, or is not the kind of object that the buffer type names.",),
    EGL.BAD_SURFACE: ("A call on a pbuffer that has been destroyed.",),
    EGL.CONTEXT_LOST: ("The device was lost or, on CGL, the IOSurface could not be bound.",),
    EGL.NOT_INITIALIZED: ("The display was not initialised, or has been terminated.",),
}


@dataclass(frozen=True, repr=False)
class Entry:
    name: str
    number: int
    other_names: tuple[str, ...]
    meaning: str
    causes: tuple[str, ...]

    def __repr__(self) -> str:
        others = [f"The same number is also {', '.join(self.other_names)}."] * bool(self.other_names)
        head = f"{self.name} = 0x{self.number % (1 << 32):04X} ({self.number}). {self.meaning}".strip()
        return "\n".join([head, *others, *(f"- {cause}" for cause in self.causes)])


def lookup(token: str | int, path: PathName | None = None) -> Entry:
    """Explains a `token`, an error or a whole log line. `.causes` lists what gives the error on `path`, or on any.

    >>> pg.lookup(0x300D, "d3d11").name
    'EGL_BAD_SURFACE'
    """
    paths = list(PATHS) if path is None else [find_path(path).name]
    if entry := _from_message(str(token)):
        return entry
    name = _name(token)
    number = int(NAMES[name])
    others = tuple(other for other, value in NAMES.items() if value == number and other != name)
    if number in EGL_ERRORS:
        meaning = "It means that the call succeeded." if number == EGL.SUCCESS else "It is an EGL error."
        return Entry(name, number, others, meaning, (*_causes(name, paths), *_LATER.get(number, ())))
    what = "is a GL type" if number in GL_TYPES else "is a GL format" if number in GL_FORMATS else ""
    what = what or (role(number) if name.startswith("EGL") and number > 2 else "")
    return Entry(name, number, others, what and f"It {what}.", ())


def _from_message(text: str) -> Entry | None:
    if not (found := messages.explain(text[: limits.TEXT])):
        return None
    return Entry(str(found[0]), int(found[0]), (), "ANGLE's message narrows it down.", (found[1],))


def find_in_log(text: str, only_messages: bool) -> Entry | None:
    """What a log says, if the text is one or quotes one."""
    with suppress(BadInput):
        entry = _from_message(text) if only_messages else lookup(text)
        return entry if entry and entry.causes else None
    return None


def _numbers(word: str) -> list[int]:
    """Each way to read a word as a number. Hexadecimal often comes without its 0x."""
    found = [int(word)] if re.fullmatch("[0-9]{1,10}", word) else []
    if re.fullmatch("(?i)0x[0-9a-f]{1,16}|0b[01]{1,32}|0o[0-7]{1,11}", word):
        found.append(int(word, 0))
    if bare := re.fullmatch("(?i)0*(3[0-9][0-9a-f]{2})h?", word):
        found.append(int(bare[1], 16))
    return found + [int(word, 8) for _ in re.findall(r"\A03[0-7]{4}\Z", word)]


def _name(token: object) -> str:
    words = [str(int(token))] if isinstance(token, Integral) else re.findall(r"\w+", str(token)[: limits.TEXT])
    names: list[str] = []
    for word in dict.fromkeys(words):
        families = ("EGL", "GL") if len(words) < 3 or re.match("(?i)bad_?[a-z]", word) else ()
        names += [name] if not word[0].isdigit() and (name := canonical(word, families)) else []
        numbers = [number for number in _numbers(word) if number > 255 or len(words) < 3]
        names += [name for number in numbers for name, value in NAMES.items() if value == number][:1]
    if joined := canonical("_".join(words)):
        return joined
    if not names:
        raise BadInput(f"No token is called {brief(token)}.{suggestion(token, NAMES)}")
    return next((name for name in names if NAMES[name] in EGL_ERRORS), names[0])


def _causes(error: str, paths: list[PathName]) -> list[str]:
    causes = []
    for path in paths:
        for case in catalogue.mistakes(path):
            if by := [rules for rules, verdict in case.verdicts.items() if verdict.error == error]:
                causes.append(f"{case.topic} ({path}; {' and '.join(by)} rules). {case.verdicts[by[-1]].reason}")
    return causes
