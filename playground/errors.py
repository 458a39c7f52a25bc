"""The exceptions that the playground raises, and the wording of "unknown name" messages."""

from collections.abc import Iterable


class PlaygroundError(Exception):
    """The base of every error that the playground raises. A refused import is a Result, not one of these."""


class BadInput(PlaygroundError, ValueError):
    """A name, value or file that cannot be used as given, such as `pg.run("d3d12")`."""


class NotModelled(PlaygroundError):
    """The platform has this, but the playground has no model of it, such as a volume texture. Not an EGL error."""


class Unavailable(PlaygroundError):
    """This machine cannot do it, such as `pg.run("webgpu", driver="native")`. Not ANGLE's verdict."""


class WorkerError(PlaygroundError):
    """The process that ran a native experiment crashed or hung. The next run starts a new one."""


class ShaderError(PlaygroundError):
    """A shader did not compile. `message` has the log, and `line` counts from 1 in the text as given."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


class NeedsValues(BadInput):
    """A pasted list depends on `names`, whose values it does not give. `message` says where each is used."""

    def __init__(self, message: str, names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.names = names


class EGLError(PlaygroundError):
    """A call was refused, for a `reason`. `error` is the error's name or "undefined", and `message` is ANGLE's own."""

    def __init__(self, error: str, reason: str, message: str | None = None) -> None:
        super().__init__(error, reason, message)
        self.error, self.reason, self.message = error, reason, message

    def __str__(self) -> str:
        return f"{self.error}: {self.reason}"


def brief(value: object) -> str:
    """A repr short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def listed(names: Iterable[object], word: str = "or") -> str:
    *head, last = [str(name) for name in names]
    return f"{', '.join(head)} {word} {last}" if head else last


def suggestion(given: object, names: Iterable[str], likeness: float = 0.6) -> str:
    """ " Did you mean ...?" where a name is nearly right, else nothing."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in names}
    close = get_close_matches(str(given)[:80].lower(), by_lower, n=1, cutoff=likeness)
    return f" Did you mean {by_lower[close[0]]!r}?" if close else ""
