"""Two figures for teaching: pictures side by side, and the bind and release cycle."""

from collections.abc import Mapping, Sequence

import ipywidgets
import numpy as np
import traitlets

from playground import Result
from playground.present import figures

from .stills import Figure


class ContactSheet(Figure, ipywidgets.Image):
    """Labelled `pictures` side by side: `ContactSheet({"BGRA": pg.run("iosurface"), "ramp": np.eye(8)})`.

    Each is a Result or an array. A refused import shows its error. `columns` is the most in a row.
    """

    pictures = traitlets.Dict()

    def __init__(
        self, pictures: Mapping[str, Result | np.ndarray] | None = None, columns: int = 3, **traits: object
    ) -> None:
        self._columns = columns
        super().__init__(**{"layout": {"object_fit": "contain", "align_self": "flex-start"}, **traits})
        self.pictures = dict(pictures or {})

    @traitlets.observe("pictures")
    def _draw(self, _: object) -> None:
        self.value = figures.sheet(self.pictures, self._columns)

    def _still(self) -> dict[str, object]:
        return {"image/png": bytes(self.value)} if self.pictures else {}


class Lifecycle(Figure, ipywidgets.HTML):
    """A pbuffer's states, with the one marked that its `calls` have led to: `Lifecycle(display.calls)`."""

    calls = traitlets.Any(())

    def __init__(self, calls: Sequence[str] = (), **traits: object) -> None:
        super().__init__(figures.lifecycle(()), **traits)
        self.calls = calls

    @traitlets.validate("calls")
    def _copy(self, proposal: traitlets.Bunch) -> list[str]:
        """A display's calls grow in place, and only a copy can be seen to have changed."""
        return list(proposal["value"])

    @traitlets.observe("calls")
    def _draw(self, _: object) -> None:
        self.value = figures.lifecycle(self.calls)

    def _still(self) -> dict[str, object]:
        return {"image/svg+xml": self.value}
