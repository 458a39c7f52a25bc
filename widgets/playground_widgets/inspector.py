"""The inspector: it edits an Experiment, runs it, and shows the Result."""

import json
from collections import deque
from dataclasses import asdict
from typing import Any

import traitlets

import playground as pg
from playground import present
from playground.present import devices, edits, forms
from playground.present.layers import Layers, run_for

from .base import Reply
from .code_check import ChecksCode
from .editors import Editor
from .scripts import module
from .viewer import Viewer


class Playground(Viewer, Editor, ChecksCode):
    """The inspector: `Playground()`, `Playground(path="d3d11", format="NV12")`, or `Playground(pg.matrix())`.

    It opens on an `experiment`, a Result or a Matrix. `.experiment`, `.path` and `.format` can be assigned, linked and
    observed, and `.result` follows them. With `autofocus`, the page scrolls to the inspector when it appears.
    """

    _esm = module("inspector.js", "Inspector")

    path = traitlets.Unicode()
    format = traitlets.TraitType("")
    autofocus = traitlets.Bool().tag(sync=True)
    _picked = traitlets.Dict().tag(sync=True)  # apart from the form, which a new format often leaves as it is
    _table = traitlets.List().tag(sync=True)  # apart from the form, since it is long and seldom changes

    def __init__(
        self,
        experiment: pg.Experiment | pg.Result | pg.Matrix | None = None,
        *,
        path: present.PathName | None = None,
        format: present.FormatLike | None = None,
        autofocus: bool = False,
        **traits: object,
    ) -> None:
        if not isinstance(experiment, pg.Experiment | pg.Result | pg.Matrix | None):
            raise pg.BadInput(
                f"Playground opens on an Experiment, a Result or a Matrix, not a {type(experiment).__name__}."
            )
        first = experiment.experiment if isinstance(experiment, pg.Result) else experiment
        if not isinstance(first, pg.Experiment):
            first = pg.Experiment("iosurface", forms.format_name("iosurface", None))
        first = first if path is None else edits.path(first, path)
        first = first if format is None else edits.format(first, format)
        self._matrix = experiment if isinstance(experiment, pg.Matrix) else pg.Matrix([])
        self._planned: list[present.Cell] = []
        self._device_backend: present.Backend | None = None  # while the device tab is open
        self._exhibit: pg.Experiment | None = None  # while its right picture is pinned
        self._following = False  # while path and format take the experiment's values
        self._earlier: deque[pg.Experiment] = deque(maxlen=20)
        super().__init__(None, autofocus=autofocus, **traits)
        self._fixed = self._fixed | {"opens_on_matrix": bool(self._matrix.cells)}
        self.experiment = first

    @traitlets.validate("path", "format")
    def _known(self, proposal: traitlets.Bunch) -> str:
        if proposal.trait.name == "path":
            return present.find_path(proposal.value).name
        return forms.format_name(self.path, proposal.value)

    @traitlets.observe(traitlets.All)  # which comes after any link, so that a linked path changes before the format
    def _pick(self, change: traitlets.Bunch) -> None:
        if change.name not in ("path", "format"):
            return
        with self._busy:
            if not self._following and getattr(self, change.name) != getattr(self.experiment, change.name):
                try:
                    moved = edits.path(self.experiment, self.path)
                    self.experiment = edits.format(moved, self.format) if change.name == "format" else moved
                finally:
                    self._follow()

    def _follow(self) -> None:
        self._following = True
        try:
            self.path, self.format = self.experiment.path, self.experiment.format
        finally:
            self._following = False

    @traitlets.observe("experiment")
    def _run(self, _: object = None) -> None:
        with self._busy, self.hold_sync():
            experiment, self._problem = self.experiment, {}
            if (experiment.path, experiment.backend) != ("iosurface", "cgl"):
                self._device_backend = None
            if self._exhibit and self._exhibit != experiment:
                self._exhibit, self._pinned, self._pinned_as = None, None, ""
            self._table = forms.format_table(experiment.path, experiment.backend)
            self._picked = {"path": experiment.path, "format": experiment.format, "can_undo": bool(self._earlier)}
            form: dict[str, Any] = {}
            try:
                form |= forms.form_of(experiment)
                self.result = run_for(experiment, self._room)
                form |= self._device_tab()
            except Exception as error:
                self.result = None
                self._report(error, applied=True)
                if "options" not in form:  # a pasted list cannot be read, and the panels are needed to mend it
                    form |= forms.form_of(experiment.replace(attributes={}, values=None))
            self._form = form
            self._follow()

    def _device_tab(self) -> dict[str, Any]:
        if not self._device_backend:
            return {}
        if self.result.driver == "native":  # the query runs in the kernel, where a native driver must not
            self.result = self.experiment.replace(driver="gles").run()
        report, shared = devices.query(self._device_backend, self.experiment, self.result.driver)
        self._show(None if shared is None else Layers(self.result, ("Second context", shared)))
        return {"device": report}

    def _do_edit(self, gestures: list[dict[str, Any]]) -> None:
        """Applies all the gestures that piled up, and runs once."""
        kinds = [gesture["edit"] for gesture in gestures]
        gestures = [each for i, each in enumerate(gestures) if kinds[i : i + 2] != ["frame", "frame"]]
        experiment, failure = self._applied(self.experiment, gestures)
        with self.hold_sync():
            if experiment == self.experiment and kinds[-1] == "frame":  # a still scene: equal, but at another index
                self._trait_values["experiment"] = experiment
            if experiment != self.experiment:
                self._earlier.extend([self.experiment] * (gestures[-1]["edit"] not in ("undo", "frame")))
                self.experiment = experiment
            elif not failure:
                self._run()
            if failure:
                self._report(failure)

    def _edited(self, experiment: pg.Experiment, edit: str, **arguments: Any) -> pg.Experiment:
        match edit:
            case "run":
                return experiment
            case "undo":
                return self._earlier.pop() if self._earlier else experiment
            case "device":
                self._device_backend = arguments["backend"]
                return edits.device(experiment)
            case "cell":
                return edits.cell(experiment, self._matrix.cells[arguments["index"]])
            case "checked":
                return self.report.results[arguments["index"]].experiment
            case "exhibit":
                exhibit = pg.gallery("auto" if experiment.driver == "native" else experiment.driver)[arguments["cause"]]
                self._pinned, self._pinned_as = Layers(exhibit.expected), f"the right picture for {exhibit.cause}"
                self._exhibit = exhibit.wrong
                return exhibit.wrong
            case "path":
                self._device_backend = None
        return super()._edited(experiment, edit, **arguments)

    def _do_pin(self) -> None:
        self._exhibit = None
        super()._do_pin()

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
        if not result:
            raise pg.BadInput("There is no result to save.")
        stem = "{}_{}x{}".format(experiment.format.replace("/", "-"), *experiment.size)
        suffix = {"picture": ".png", "pixels": ".npy", "planes": ".raw"}[what]
        return {stem + suffix: present.contents(result, suffix)}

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
        super().close()
        self._matrix, self._exhibit = pg.Matrix([]), None
        self._earlier.clear()
