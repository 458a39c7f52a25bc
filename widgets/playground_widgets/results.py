"""The parts that show something of a result. Assign to `.result`, or link it, to show another."""

import traitlets

from playground import BadInput, Result
from playground.present import results

from .base import Widget
from .scripts import module


class ShowsResult(Widget):
    result = traitlets.Instance(Result, allow_none=True)
    _facts = traitlets.Dict(default_value=None, allow_none=True).tag(sync=True)

    def __init__(self, result: Result | None = None, **traits: object) -> None:
        if not isinstance(result, Result | None):
            raise BadInput(f"{type(self).__name__} shows a Result, not a {type(result).__name__}.")
        super().__init__(**traits)
        self.result = result

    @traitlets.observe("result")
    def _on_result(self, _: object) -> None:
        with self._busy, self.hold_sync():
            self._present()

    def _present(self) -> None:
        self._facts = self.result and results.facts(self.result)

    def close(self) -> None:
        """Lets go of the result, since IPython's `Out` may keep the widget itself for ever."""
        super().close()
        self.unobserve_all()
        self.result = None


class Verdict(ShowsResult):
    """What the spec and ANGLE say to a `result`, with the reasons and fixes: `Verdict(pg.run("d3d11", "NV12"))`."""

    _esm = module("verdict.js", "VerdictPart")


class Memory(ShowsResult):
    """A diagram of the planes, rows and bits of a `result`: `Memory(pg.run("iosurface", "420v"))`."""

    _esm = module("memory.js", "MemoryPart")


class Calls(ShowsResult):
    """The EGL and GL calls that a `result` stands for: `Calls(pg.run("metal"))`."""

    _esm = module("calls.js", "CallsPart")
