"""A playground for ANGLE's client-buffer extensions. Start with `run("iosurface", "BGRA")`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .egl.display import Display, open_display
from .errors import BadInput, EGLError, NeedsValues, NotModelled, PlaygroundError, ShaderError, Unavailable, WorkerError
from .experiment import Experiment
from .result import Result
from .runner import formats, run
from .sources.kinds import Wgsl

if TYPE_CHECKING:
    from .diagnosis import diagnose
    from .diagnosis.gallery import gallery
    from .dictionary import lookup
    from .survey import Matrix, matrix

__all__ = [
    "BadInput",
    "Display",
    "EGLError",
    "Experiment",
    "Matrix",
    "NeedsValues",
    "NotModelled",
    "PlaygroundError",
    "Result",
    "ShaderError",
    "Unavailable",
    "Wgsl",
    "WorkerError",
    "diagnose",
    "formats",
    "gallery",
    "lookup",
    "matrix",
    "open_display",
    "run",
]

# These are loaded at first use, which keeps `import playground` quick.
_HOMES = {
    "diagnose": "diagnosis",
    "gallery": "diagnosis.gallery",
    "lookup": "dictionary",
    "Matrix": "survey",
    "matrix": "survey",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
