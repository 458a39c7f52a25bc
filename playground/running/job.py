"""What is to be done, and what came of it. Both are plain values, so they can cross the pipe to a worker."""

from dataclasses import dataclass, field
from typing import Literal

from ..drivers import DriverName
from ..drivers.base import Filter
from ..drivers.drawing import Drawing
from ..egl.plan import Plan
from ..egl.state import INTEGER_NOTE, MIPMAP_NOTE, NO_CONTEXT_NOTE
from ..formats.buffer import Buffer
from ..formats.codec import Array
from ..formats.yuv import Yuv

Context = Literal["current", "none", "passed"]
Target = Literal["2d", "external"]


@dataclass(frozen=True)
class Job:
    plan: Plan
    yuv: Yuv | None = None
    draw: Drawing | None = None
    filter: Filter = "nearest"
    context: Context = "current"
    target: Target = "2d"


@dataclass(frozen=True, eq=False)
class Outcome:
    job: Job  # under the rules that decided, which on a native driver are ANGLE's
    driver: DriverName
    fidelity: str
    renderer: str
    buffer: Buffer  # afterwards
    notes: list[str]
    calls: list[str]
    pixels: Array | None = None
    error: str | None = None
    message: str | None = None
    limit: str | None = None
    passed_over: dict[str, str] = field(default_factory=dict)

    @property
    def shows_contents(self) -> bool:
        """Whether the picture is the buffer's own, since GL has no texture to sample."""
        return not self.error and self.job.plan.view.target is None and bool(self.buffer.memory)

    @property
    def why_black(self) -> list[str]:
        return [note for note in self.notes if note in (INTEGER_NOTE, MIPMAP_NOTE, NO_CONTEXT_NOTE)]
