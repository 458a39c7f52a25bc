"""The format matrix."""

import csv
import io
import json
from dataclasses import replace

import pytest

import playground as pg
from playground import cli
from playground.drivers.reference import Reference
from playground.matrices import matrix as matrices
from playground.paths import PATHS


@pytest.fixture(scope="module")
def small():
    return pg.matrix("d3d9", "reference", progress=False)


def test_every_format_is_right_or_refused_on_gles(gles):
    matrix = pg.matrix(drivers="gles", progress=False)
    read = {(cell.path, cell.format) for cell in matrix.cells if cell.direction == "read"}
    assert read == {(path, row.name) for path in PATHS for row in pg.formats(path, "all")}
    assert {cell.direction for cell in matrix.cells} == {"read", "draw", "share", "resolve"}
    modelled = {row.name for path in PATHS for row in pg.formats(path, "all") if not row.unmodelled}
    assert {cell.state for cell in matrix.cells if cell.format in modelled} == {"ok", "refused"}, matrix
    drawn = [cell for cell in matrix.cells if cell.state == "ok"]
    assert all(cell.thumbnail and cell.max_error is not None for cell in drawn)


def test_refused_unavailable_and_wrong_are_three_states(gles, monkeypatch, capsys):
    unavailable = pg.matrix("webgpu", "native", progress=False)
    assert ({cell.state for cell in unavailable.cells}, unavailable.passed) == ({"unavailable"}, True)
    assert cli.main(["matrix", "--path", "d3d9", "--driver", "gles"]) == 0
    sample = Reference.sample
    monkeypatch.setattr(Reference, "sample", lambda *arguments: sample(*arguments) + 1 / 255)
    capsys.readouterr()
    assert cli.main(["matrix", "--path", "d3d9", "--driver", "gles", "--json"]) == 1
    cells = json.loads(capsys.readouterr().out)["cells"]
    assert {cell["state"] for cell in cells if cell["direction"] == "read"} == {"wrong", "refused"}


def test_an_interrupt_returns_the_cells_so_far(monkeypatch):
    def until_the_third(cell, seen=[]):  # noqa: B006
        seen.append(cell)
        if len(seen) == 3:
            raise KeyboardInterrupt
        return cell

    monkeypatch.setattr(matrices, "measured", until_the_third)
    matrix = pg.matrix()
    assert (len(matrix.cells), matrix.stopped) == (2, True)


def test_saved_matrices_are_compared(small, tmp_path, capsys):
    changed = pg.Matrix([replace(small.cells[0], state="wrong", max_error=0.5), *small.cells[1:-1]])
    small.save(tmp_path / "a.json")
    changed.save(tmp_path / "b.json")
    assert pg.Matrix.load(tmp_path / "a.json").compare(small) == []
    assert [(change.before, change.after) for change in small.compare(changed)] == [
        (small.cells[0], changed.cells[0]),
        (small.cells[-1], None),
    ]
    assert cli.main(["compare", str(tmp_path / "a.json"), str(tmp_path / "b.json")]) == 1
    assert "2 cells changed" in capsys.readouterr().out


def test_exports_name_the_driver_stand_alone_and_keep_text_as_text(small):
    matrix = pg.Matrix(
        [replace(small.cells[0], format="<script>", detail='=1+1"><b>', renderer="<i>"), *small.cells[1:]]
    )
    page, rows = matrix.to_html(), list(csv.DictReader(io.StringIO(matrix.to_csv())))
    assert not any(markup in page for markup in ("<script>", '"><b>=', '1"><b>', "<i>", "http"))
    assert (rows[0]["detail"], len(rows)) == ("'=1+1\"><b>", len(small.cells))
    assert all("NumPy" in text for text in (page, matrix.to_csv(), matrix.to_json()))


def test_a_damaged_matrix_is_refused(small, tmp_path):
    for key, value in ("thumbnail", "https://example.invalid/x.png"), ("state", "odd"), ("format", 3):
        data = json.loads(small.to_json())
        data["cells"][0][key] = value
        (tmp_path / "a.json").write_text(json.dumps(data))
        with pytest.raises(pg.BadInput, match="damaged"):
            pg.Matrix.load(tmp_path / "a.json")
