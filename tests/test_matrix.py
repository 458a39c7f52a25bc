"""The format matrix, and the command line."""

import csv
import io
import json
from dataclasses import replace

import pytest
from PIL import Image

import playground as pg
from playground import cli, lab, survey
from playground.drivers.reference import Reference
from playground.paths import PATHS


@pytest.fixture(scope="module")
def small():
    return pg.matrix("d3d9", "reference", progress=False)


def test_every_format_is_right_or_refused_on_gles(gles):
    matrix = pg.matrix(drivers="gles", progress=False)
    assert len(matrix.cells) == 2 * sum(len(pg.formats(path, "all")) for path in PATHS)
    assert {cell.state for cell in matrix.cells} == {"ok", "refused"}, matrix
    assert all(cell.thumbnail and cell.max_error is not None for cell in matrix.cells if cell.state == "ok")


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

    monkeypatch.setattr(survey, "measured", until_the_third)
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


def test_run_gives_json_a_png_and_three_exit_statuses(tmp_path, capsys):
    file, picture = str(tmp_path / "a.json"), str(tmp_path / "a.png")
    experiment = pg.Experiment("d3d9", 21, source=bytes.fromhex("0033ffff"), size=(1, 1), driver="reference")
    experiment.save(file)
    assert cli.main(["run", file, "--json", "--png", picture]) == 0
    assert json.loads(capsys.readouterr().out)["fidelity"] == "reference"
    with Image.open(picture) as image:
        assert image.getpixel((0, 0)) == (255, 51, 0, 255)
    assert cli.main(["run", file, "--png", str(tmp_path / "no" / "a.png")]) == 2
    experiment.replace(device="other").save(file)
    assert cli.main(["run", file]) == 1
    assert "EGL_BAD_PARAMETER" in capsys.readouterr().out
    assert cli.main(["run", picture]) == 2
    assert "not JSON" in capsys.readouterr().err


def test_notebooks_are_copied_but_never_over_edits(tmp_path):
    lab.copy_notebooks(tmp_path)
    first, second, *rest = sorted(tmp_path.iterdir())
    first.write_text("mine")
    second.unlink()
    lab.copy_notebooks(tmp_path)
    assert (first.name, first.read_text(), second.exists()) == (lab.START, "mine", True)
    assert len(rest) >= 5


@pytest.mark.parametrize("user", [0, 1000])
def test_jupyterlab_listens_on_loopback_and_allows_root_only_for_root(tmp_path, monkeypatch, user):
    monkeypatch.setattr("os.geteuid", lambda: user, raising=False)
    command = lab.command(tmp_path, None, True)
    assert "--ServerApp.ip=127.0.0.1" in command
    assert ("--allow-root" in command) == (user == 0)
