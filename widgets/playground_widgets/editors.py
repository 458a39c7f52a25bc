"""Widgets that edit an experiment: what they share, and the attribute editor."""

import os
import tempfile
from pathlib import Path
from typing import Any

import ipywidgets
import traitlets

import playground as pg
from playground import present
from playground.present import edits, forms

from .base import Reply, Widget, explained
from .scripts import module


class Editor(Widget):
    """The browser sends gestures, `present/edits.py` says what each does, and `_form` goes back."""

    experiment = traitlets.Instance(pg.Experiment)
    _form = traitlets.Dict().tag(sync=True)
    _problem = traitlets.Dict().tag(sync=True)
    _fixed = traitlets.Dict(forms.FIXED).tag(sync=True)
    _uploads: "tempfile.TemporaryDirectory[str] | None" = None

    def _report(self, error: Exception, applied: bool = False) -> None:
        self._problem = {"text": explained(error), "needs": list(getattr(error, "names", ())), "applied": applied}

    def _applied(
        self, experiment: pg.Experiment, gestures: list[dict[str, Any]]
    ) -> tuple[pg.Experiment, Exception | None]:
        """A gesture that fails changes nothing, and the last failure comes back too."""
        failure = None
        for gesture in gestures:
            try:
                experiment = edits.checked(self._edited(experiment, **gesture))
            except Exception as error:
                failure = error
        return experiment, failure

    def _edited(self, experiment: pg.Experiment, edit: str, **arguments: Any) -> pg.Experiment:
        return edits.EDITS[edit](experiment, **arguments)

    def _do_upload(self, name: str, start: int, data: memoryview = memoryview(b"")) -> Reply:  # noqa: B008
        """One piece of a file. Jupyter drops a message of more than about 10 MB."""
        present.check_bytes("The upload", start + len(data))
        self._uploads = self._uploads or tempfile.TemporaryDirectory(prefix="playground-")
        file = Path(self._uploads.name, os.path.basename(name.replace("\\", "/")).strip(". ") or "upload")
        with file.open("ab" if start else "wb") as stream:
            stream.write(data)
        return {"file": str(file)}, []

    def close(self) -> None:
        super().close()
        self.unobserve_all()
        self.experiment = pg.Experiment(self.experiment.path)
        if self._uploads:
            self._uploads.cleanup()


class AttributeEditor(Editor, ipywidgets.ValueWidget):
    """The attribute list of an `experiment`, to change or paste: `AttributeEditor(pg.Experiment("d3d11"))`.

    `value` is what `attributes=` takes. Assigning another `.experiment` starts again from its list.
    """

    _esm = module("attributes.js", "AttributesPart")

    value = traitlets.Any()
    description = traitlets.Unicode()  # `interact` needs one

    def __init__(
        self,
        experiment: pg.Experiment | pg.Result | None = None,
        *,
        value: present.Attributes | None = None,
        **traits: object,
    ) -> None:
        experiment = experiment.experiment if isinstance(experiment, pg.Result) else experiment
        if not isinstance(experiment, pg.Experiment | None):
            raise pg.BadInput(f"AttributeEditor edits an Experiment, not a {type(experiment).__name__}.")
        super().__init__(**traits)
        self.experiment = experiment or pg.Experiment("iosurface")
        if value is not None:
            self.value = value

    def _with(self, value: object) -> pg.Experiment:
        return edits.checked(self.experiment.replace(attributes=value, values=None))

    @traitlets.validate("value")
    def _readable(self, proposal: traitlets.Bunch) -> object:
        self._with(proposal.value)
        return proposal.value

    @traitlets.observe("experiment", "value")
    def _fill_form(self, change: traitlets.Bunch) -> None:
        with self._busy, self.hold_sync():
            if change.name == "experiment":
                self.value = edits.list_of(self.experiment)
            right = edits.list_of(self._with(None))
            shown = self._with(self.value)
            self._form, self._problem = forms.form_of(shown) | {"edited": edits.list_of(shown) != right}, {}

    def _do_edit(self, gestures: list[dict[str, Any]]) -> None:
        edited, failure = self._applied(self._with(self.value), gestures)
        with self.hold_sync():
            # Pasted text is kept where it can stand alone, since it may also name the call and the buffer type.
            self._problem, stands_alone = {}, isinstance(edited.attributes, str) and not edited.values
            self.value = edited.attributes if stands_alone else edits.list_of(edited)
            if not stands_alone and (unused := edits.beyond_the_list(edited, self._with(self.value))):
                self._form = self._form | {"list_notes": [*self._form["list_notes"], unused]}
            if failure:
                self._report(failure)
