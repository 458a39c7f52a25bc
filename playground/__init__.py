"""A playground for ANGLE's client-buffer extensions. Start with `run("iosurface", "BGRA")`."""

from .diagnosis import diagnose
from .diagnosis.gallery import gallery
from .dictionary import lookup
from .egl.display import Display, open_display
from .errors import BadInput, EGLError, NeedsValues, NotModelled, PlaygroundError, ShaderError, Unavailable, WorkerError
from .experiment import Experiment
from .result import Result
from .runner import formats, run
from .sources.kinds import Wgsl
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
