"""The inspector: it edits an Experiment, runs it, and shows the Result."""

import json
import os
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

import traitlets

import playground as pg
from playground import present
from playground.present import devices, forms
from playground.present.edits import EDITS, FIRST_FORMAT
from playground.present.layers import Layers

from .base import Reply, explained, static
from .viewer import SCRIPTS, Viewer


class Playground(Viewer):
    """`Playground()`, or on an `experiment`, a Result or a Matrix. `.experiment` and `.result` are observable."""

    _esm = static(*SCRIPTS, "forms.js", "drawers.js", "matrix.js", "inspector.js")

    experiment = traitlets.Instance(pg.Experiment)
    _form = traitlets.Dict().tag(sync=True)
    _table = traitlets.List().tag(sync=True)  # apart from the form, since it is long and seldom changes
    _problem = traitlets.Dict().tag(sync=True)
    _fixed = traitlets.Dict().tag(sync=True)

    def __init__(self, experiment: pg.Experiment | pg.Result | pg.Matrix | None = None) -> None:
        if not isinstance(experiment, pg.Experiment | pg.Result | pg.Matrix | None):
            raise pg.BadInput(
                f"Playground opens on an Experiment, a Result or a Matrix, not a {type(experiment).__name__}."
            )
        self._matrix = experiment if isinstance(experiment, pg.Matrix) else pg.Matrix([])
        self._planned: list[present.Cell] = []
        self._device_backend: Any = None  # while the device tab is open
        self._uploads: tempfile.TemporaryDirectory[str] | None = None
        super().__init__()
        self._fixed = forms.FIXED | {"opens_on_matrix": bool(self._matrix.cells)}
        first = experiment.experiment if isinstance(experiment, pg.Result) else experiment
        self.experiment = (
            first if isinstance(first, pg.Experiment) else pg.Experiment("iosurface", FIRST_FORMAT["iosurface"])
        )

    @traitlets.observe("experiment")
    def _run(self, _: Any = None) -> None:
        with self._busy, self.hold_sync():
            experiment, self._problem = self.experiment, {}
            if (experiment.path, experiment.backend) != ("iosurface", "cgl"):
                self._device_backend = None
            self._table = forms.format_table(experiment.path, experiment.backend)
            form = {"path": experiment.path, "format": experiment.format}
            try:
                form |= forms.form_of(experiment)
                self.result = experiment.run()
                form |= self._device_tab()
            except Exception as error:
                self.result = None
                self._report(error)
            self._form = self._form | {"device": None} | form

    def _device_tab(self) -> dict[str, Any]:
        if not self._device_backend:
            return {}
        if self.result.driver == "native":  # the query runs in the kernel, where a native driver must not
            self.result = self.experiment.replace(driver="gles").run()
        report, shared = devices.query(self._device_backend, self.experiment, self.result.driver)
        self._show(None if shared is None else Layers(self.result, ("Second context", shared)))
        return {"device": report}

    def _report(self, error: Exception) -> None:
        self._problem = {"text": explained(error), "needs": list(getattr(error, "names", ()))}

    def _do_edit(self, edits: list[dict[str, Any]]) -> None:
        """Applies all the gestures that piled up, and runs once. One that fails is reported and changes nothing."""
        experiment, failure = self.experiment, None
        for edit in edits:
            try:
                edited = self._edited(experiment, **edit)
                present.job_of(edited)  # a pasted list that cannot be read fails here
                experiment = edited
            except Exception as error:
                failure = error
        with self.hold_sync():
            if experiment != self.experiment:
                self.experiment = experiment
            elif not failure:
                self._run()
            if failure:
                self._report(failure)

    def _edited(self, experiment: pg.Experiment, edit: str, **arguments: Any) -> pg.Experiment:
        emulating = "auto" if experiment.driver == "native" else experiment.driver
        match edit:
            case "run":
                return experiment
            case "fix":
                return (self.result if experiment is self.experiment else experiment.run()).fix or experiment
            case "device":
                self._device_backend = arguments["backend"]
                source = present.decoded(experiment).source
                return pg.Experiment(
                    "iosurface", "BGRA", backend="cgl", source=source, size=experiment.size, driver=emulating
                )
            case "cell":
                return self._matrix.cells[arguments["index"]].experiment
            case "exhibit":
                exhibit = pg.gallery(emulating)[arguments["cause"]]
                self._pinned, self._pinned_as = Layers(exhibit.expected), f"the right picture for {exhibit.cause}"
                return exhibit.wrong
            case "path":
                self._device_backend = None
        return EDITS[edit](experiment, **arguments)

    def _do_upload(self, name: str, start: int, data: memoryview = memoryview(b"")) -> Reply:  # noqa: B008
        """One piece of a file. Jupyter drops a message of more than about 10 MB."""
        present.check_bytes("The upload", start + len(data))
        self._uploads = self._uploads or tempfile.TemporaryDirectory(prefix="playground-")
        file = Path(self._uploads.name, os.path.basename(name.replace("\\", "/")).strip(". ") or "upload")
        with file.open("ab" if start else "wb") as stream:
            stream.write(data)
        return {"file": str(file)}, []

    def _do_lookup(self, token: str) -> Reply:
        return {"text": repr(pg.lookup(token, self.experiment.path))}, []

    def _do_diagnose(self, expected: str, actual: str) -> Reply:
        """Each is a file's name. Without one: the pinned result or the source, and this result."""
        if not (expected and actual) and not self._layers:
            raise pg.BadInput("There is no picture to compare. Name two files, or run an import that succeeds.")
        ours = self._pinned.result if self._pinned else self._layers["Source"].values if self._layers else None
        found = pg.diagnose(expected or ours, actual or self.result)
        return {"summary": found.summary, "findings": [asdict(finding) for finding in found]}, []

    def _do_code(self, language: str) -> Reply:
        return {"text": self.experiment.to_python() if language == "python" else self.experiment.to_program().text}, []

    def _do_save(self, what: str) -> Reply:
        made = self._files(what)
        return {"names": list(made)}, [data.encode() if isinstance(data, str) else data for data in made.values()]

    def _files(self, what: str) -> dict[str, str | bytes]:
        experiment, result = self.experiment, self.result
        if what == "experiment":
            return {"experiment.json": json.dumps(experiment.to_dict(), indent=1)}
        if what == "program":
            program = experiment.to_program()
            return {program.name: program.text, **({"input.bin": program.data} if program.data else {})}
        if what in ("html", "json", "csv"):
            return {f"matrix.{what}": getattr(self._matrix, f"to_{what}")()}
        if not result or (what == "picture" and result.image is None):
            raise pg.BadInput(f"This result has no {what} to save.")
        stem = "{}_{}x{}".format(experiment.format.replace("/", "-"), *experiment.size)
        if what == "planes":
            return {f"{stem}.raw": b"".join(result.planes)}
        return {f"{stem}.png": present.png_of(result.image)}

    def _do_matrix_start(self, paths: list[str] | None, drivers: list[str], rules: str) -> Reply:
        self._planned, self._matrix = present.planned(paths, drivers, rules), pg.Matrix([], stopped=True)
        return {"total": len(self._planned)}, []

    def _do_matrix_step(self, have: int) -> Reply:
        """The browser asks for a few cells at a time, so stopping is just not asking."""
        done = self._matrix.cells
        if have >= len(done):
            done += map(present.measured, self._planned[len(done) : len(done) + 4])
            self._matrix.stopped = len(done) < len(self._planned)
        return {"cells": [vars(cell) for cell in done[have:]]}, []

    def close(self) -> None:
        self.unobserve_all()
        super().close()
        self.experiment, self._matrix = self.experiment.replace(source=None), pg.Matrix([])
        self._show(None)
        if self._uploads:
            self._uploads.cleanup()
