"""Plain data for front ends, and what their gestures do. It is the widgets' only door besides `playground` itself."""

from ..experiments.options import decoded, job_of
from ..experiments.pictures import png_of
from ..limits import check_bytes
from ..matrices.cells import Cell, measured, planned

__all__ = ["Cell", "check_bytes", "decoded", "job_of", "measured", "planned", "png_of"]
