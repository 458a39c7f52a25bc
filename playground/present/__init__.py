"""Plain data for front ends, and what their gestures do. It is the widgets' only door besides `playground` itself."""

from ..code.attributes import Attributes
from ..experiments.experiment import contents, has_picture
from ..formats.names import FormatLike
from ..formats.tables import PathName
from ..limits import check_bytes
from ..matrices.cells import Cell, measured, planned
from ..paths import find_path
from ..paths.rules import Backend

__all__ = [
    "Attributes",
    "Backend",
    "Cell",
    "FormatLike",
    "PathName",
    "check_bytes",
    "contents",
    "find_path",
    "has_picture",
    "measured",
    "planned",
]
