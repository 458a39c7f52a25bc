"""The format table, alone."""

import ipywidgets
import traitlets

from playground import present
from playground.present import forms

from .base import Widget
from .scripts import module


class FormatPicker(Widget, ipywidgets.ValueWidget):
    """The formats of a `path`, each with the spec's verdict and ANGLE's: `FormatPicker("d3d11", value="NV12")`.

    `value` takes any spelling, and holds the format's name. `backend` chooses whose verdicts an IOSurface gets.
    """

    _esm = module("picker.js", "PickerPart")

    path = traitlets.Unicode()
    backend = traitlets.Unicode(None, allow_none=True)
    value = traitlets.TraitType("").tag(sync=True)  # of any type, and unlike Any it validates None too
    description = traitlets.Unicode()  # `interact` needs one
    _table = traitlets.List().tag(sync=True)

    def __init__(
        self,
        path: present.PathName = "iosurface",
        *,
        value: present.FormatLike | None = None,
        backend: present.Backend | None = None,
        **traits: object,
    ) -> None:
        path = present.find_path(path).name
        table, value = forms.format_table(path, backend), forms.format_name(path, value)
        super().__init__(path=path, backend=backend, value=value, _table=table, **traits)

    @traitlets.validate("path")
    def _known_path(self, proposal: traitlets.Bunch) -> str:
        return present.find_path(proposal.value).name

    @traitlets.validate("backend")
    def _known_backend(self, proposal: traitlets.Bunch) -> str | None:
        return proposal.value and present.find_path(self.path).backend(proposal.value)

    @traitlets.validate("value")
    def _known_format(self, proposal: traitlets.Bunch) -> str:
        return forms.format_name(self.path, proposal.value)

    @traitlets.observe(traitlets.All)  # which comes after any link, so that a linked path changes before the format
    def _fill_table(self, change: traitlets.Bunch) -> None:
        if change.name in ("path", "backend") and self.comm is not None:
            with self.hold_sync():
                if change.name == "path":
                    self.backend = None
                self._table = forms.format_table(self.path, self.backend)
                if self.value not in (row["name"] for group in self._table for row in group["rows"]):
                    self.value = None
