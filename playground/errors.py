"""The exceptions that the playground raises, and the wording of "unknown name" messages."""

from collections.abc import Iterable
from typing import Any


class PlaygroundError(Exception):
    """A mistake outside the experiment. A refused import is a Result, not one of these."""


class BadInput(PlaygroundError, ValueError):
    """A name, value or file that cannot be used as given."""


class NotModelled(PlaygroundError):
    """The platform has this, but the playground has no model of it. Not an EGL error."""


class Unavailable(PlaygroundError):
    """This machine cannot do it: no driver, or a limit of the device or of Wine. Not ANGLE's verdict."""


class WorkerError(PlaygroundError):
    """The process that ran the experiment crashed or hung."""


class ShaderError(PlaygroundError):
    """A shader did not compile. `line` counts from 1 in the text as given, where the compiler names one."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class NeedsValues(BadInput):
    """A pasted list depends on `names`, whose values it does not give."""

    def __init__(self, message: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.names = names


class EGLError(PlaygroundError):
    """A call was refused. `error` is the EGL or GL error's name, or "undefined"."""

    def __init__(self, error: str, reason: str, message: str | None = None) -> None:
        super().__init__(error, reason, message)
        self.error, self.reason = error, reason
        self.message = message  # ANGLE's own words, on a native driver

    def __str__(self) -> str:
        return f"{self.error}: {self.reason}"


def brief(value: object) -> str:
    """A repr short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def listed(names: Iterable[object], word: str = "or") -> str:
    *head, last = [str(name) for name in names]
    return f"{', '.join(head)} {word} {last}" if head else last


def suggestion(given: object, names: Iterable[str]) -> str:
    """ " Did you mean ...?" where a name is nearly right, else nothing."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in names}
    close = get_close_matches(str(given)[:80].lower(), by_lower, n=1, cutoff=0.6)
    return f" Did you mean {by_lower[close[0]]!r}?" if close else ""


def choose(what: str, given: Any, choices: Iterable[str], prefix: str = "") -> str:
    """The choice that `given` spells, in any letter case and with or without `prefix`."""
    choices = list(choices)
    if isinstance(given, str):
        spelled = given.strip().lower()
        for choice in choices:
            if choice.lower() in (spelled, prefix.lower() + spelled):
                return choice
    raise BadInput(f"Unknown {what} {brief(given)}.{suggestion(given, choices)} Choose {listed(choices)}.")
