"""The format matrix: every format of every path, read and drawn, on the drivers asked for."""

import json
import re
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from pathlib import Path
from typing import NamedTuple

from .. import files
from ..arguments import choose
from ..drivers import DriverName
from ..errors import BadInput
from ..formats.tables import PathName
from ..paths.rules import RuleSet
from . import tables
from .cells import STATES, Cell, measured, planned

VERSION = 1


class Change(NamedTuple):
    before: Cell | None
    after: Cell | None

    def __repr__(self) -> str:
        cell = self.after or self.before
        assert cell
        sides = (f"{c.state} ({c.error or f'error {c.max_error or 0:.2g}'})" if c else "absent" for c in self)
        return f"{cell.path} {cell.format} {cell.direction} on {cell.driver}: {' -> '.join(sides)}"


@dataclass(repr=False)
class Matrix:
    """What `pg.matrix("d3d9")` gives: its `cells`, and whether it was `stopped` before the last of them."""

    cells: list[Cell]
    stopped: bool = False

    @property
    def passed(self) -> bool:
        """No wrong pixels and no missed prediction."""
        return not self._failed

    @property
    def _failed(self) -> list[Cell]:
        return [cell for cell in self.cells if cell.state in ("wrong", "mispredicted")]

    @property
    def renderers(self) -> list[str]:
        return list(dict.fromkeys(cell.renderer for cell in self.cells if cell.renderer))

    def compare(self, later: "Matrix") -> list[Change]:
        """The cells whose state, verdicts or largest error differ in a `later` matrix: `old.compare(pg.matrix())`."""
        by_driver = any(len({cell.driver for cell in matrix.cells}) > 1 for matrix in (self, later))
        old, new = (
            {(c.path, c.format, c.direction, c.driver * by_driver): c for c in matrix.cells} for matrix in (self, later)
        )

        def gist(cell: Cell | None) -> object:
            return cell and (cell.state, cell.error, cell.spec, cell.angle, round(cell.max_error or 0, 6))

        return [Change(old.get(key), new.get(key)) for key in old | new if gist(old.get(key)) != gist(new.get(key))]

    def to_json(self) -> str:
        """The saved form, which `load` opens."""
        cells = [vars(cell) for cell in self.cells]
        head = {"matrix_version": VERSION, "platform": sys.platform, "renderers": self.renderers}
        return json.dumps(head | {"passed": self.passed, "stopped": self.stopped, "cells": cells}, indent=1)

    def to_csv(self) -> str:
        """One row for each cell."""
        return tables.as_csv(self.cells)

    def to_html(self) -> str:
        """A page that stands alone, with a picture in each cell."""
        return tables.as_page(self.cells, self._summary())

    def save(self, file: files.File) -> None:
        """Writes a `file` as HTML, JSON or CSV, by its suffix: `matrix.save("report.html")`."""
        files.write(file, getattr(self, f"to_{kind_of(file)}")())

    @classmethod
    def load(cls, file: files.File) -> "Matrix":
        """Opens a `file` that was saved as JSON: `Matrix.load("before.json")`."""
        data = files.read_json(file)
        if not isinstance(data, dict) or not isinstance(data.get("cells"), list) or "matrix_version" not in data:
            raise BadInput(f"{file} is not a matrix saved as JSON.")
        if data["matrix_version"] != VERSION:
            raise BadInput(f"{file} was saved by a newer playground. Upgrade this one.")
        if not all(map(_is_cell, data["cells"])):
            raise BadInput(f"{file} is damaged: one of its cells is not as a matrix saves it.")
        return cls([Cell(**cell) for cell in data["cells"]], bool(data.get("stopped")))

    def _summary(self) -> list[str]:
        counts = Counter(cell.state for cell in self.cells)
        tally = ", ".join(f"{counts[state]} {label[2:]}" for state, label in STATES.items())
        return [f"{len(self.cells)} cells{' before it was stopped' * self.stopped}: {tally}.", *self.renderers]

    def __repr__(self) -> str:
        failed = (f"{STATES[c.state]}: {c.path} {c.format} {c.direction}. {c.detail}" for c in self._failed)
        return "\n".join([*self._summary(), *failed])

    def _repr_html_(self) -> str:
        return f'<div style="max-height:480px;overflow:auto">{tables.as_html(self.cells, self._summary())}</div>'


def kind_of(file: files.File) -> str:
    return choose("kind of matrix file", Path(str(file)).suffix, (".html", ".json", ".csv"))[1:]


def _is_cell(data: object) -> bool:
    if not isinstance(data, dict) or data.keys() != {field.name for field in fields(Cell)}:
        return False
    picture = data["thumbnail"] is None or re.fullmatch(r"data:image/png;base64,[\w+/=]*", str(data["thumbnail"]))
    typed = all(isinstance(data[f.name], int | float | None if f.name == "max_error" else f.type) for f in fields(Cell))  # type: ignore[arg-type]
    return bool(typed and picture and data["state"] in STATES)


def matrix(
    paths: PathName | Sequence[PathName] | None = None,
    drivers: DriverName | Sequence[DriverName] = "auto",
    *,
    rules: RuleSet = "angle",
    progress: bool = True,
) -> Matrix:
    """Reads and draws every format of the `paths` (without them, of all) on the `drivers`, under the `rules`.

    `progress` shows a bar. An interrupt (Ctrl-C, or the kernel's stop button) returns the cells so far.

    >>> pg.matrix("d3d9", progress=False).passed
    True
    """
    cells: Iterable[Cell] = planned(paths, drivers, rules)
    if progress:
        from tqdm.auto import tqdm

        cells = tqdm(cells, unit="cell", leave=False)
    done = Matrix([])
    try:
        for cell in cells:
            done.cells.append(measured(cell))
    except KeyboardInterrupt:
        done.stopped = True
    return done
