"""What a release offered keeps working: its names, its lessons, and the files that it saved."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from needs import need_wgpu

import playground as pg
from playground import cli

pytestmark = pytest.mark.host
RELEASE = Path(__file__).with_name("data") / "release-9411662"
INTERFACE, OUTCOMES, LESSONS = (
    json.loads((RELEASE / f"{name}.json").read_text(encoding="utf-8")) for name in ("interface", "outcomes", "lessons")
)


def still_takes(function, promised):
    """Each promised parameter is "name", with "*" before it if it is keyword-only and "=" before any default."""
    now = inspect.signature(function).parameters
    for place, entry in enumerate(promised):
        name, _, default = entry.lstrip("*").partition("=")
        assert now[name].kind != now[name].POSITIONAL_ONLY
        assert not default or repr(now[name].default) == default
        if not entry.startswith("*"):
            assert (list(now).index(name), now[name].kind) == (place, now[name].POSITIONAL_OR_KEYWORD)
    added = [now[name] for name in now.keys() - {entry.lstrip("*").partition("=")[0] for entry in promised}]
    assert [each.name for each in added if each.default is each.empty and each.kind != each.VAR_KEYWORD] == []


@pytest.mark.parametrize("name", INTERFACE["names"])
def test_a_released_name_takes_what_it_took(name):
    module, member = name.split(".")
    promised, found = INTERFACE["names"][name], getattr(import_module(module), member)
    assert member in import_module(module).__all__
    if "parameters" in promised:
        still_takes(found, promised["parameters"])
    if "is a" in promised:
        assert set(promised["is a"]) <= {parent.__name__ for parent in found.__mro__}


def test_released_objects_keep_their_members(released_objects):
    assert released_objects.keys() == INTERFACE["members"].keys()
    for kind, members in INTERFACE["members"].items():
        for name, parameters in members.items():
            assert hasattr(released_objects[kind], name), (kind, name)
            if parameters is not None:
                still_takes(getattr(released_objects[kind], name), parameters)


@pytest.mark.parametrize("command", INTERFACE["commands"])
def test_a_released_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        cli.main([*command.split(), "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    assert [flag for flag in INTERFACE["commands"][command] if flag not in words] == []


@pytest.mark.parametrize("name", OUTCOMES)
def test_a_released_experiment_file_opens_whole_and_gives_its_outcome(name):
    need_wgpu()
    file, expected = RELEASE / "experiments" / f"{name}.json", OUTCOMES[name]
    experiment = pg.Experiment.load(file)
    assert experiment.to_dict() | {"version": 1} == json.loads(file.read_text())
    exported = eval(expected["python"].split("\n\n", 1)[1], {"pg": pg})
    for result in experiment.run(), exported:
        assert (result.error, result.attributes) == (expected["error"], expected["attributes"])
        assert {rules: verdict.error for rules, verdict in result.verdicts.items()} == expected["verdicts"]
        assert (result.pixels is None) == (expected["pixels"] is None)
        if result.pixels is not None:
            np.testing.assert_allclose(result.pixels, expected["pixels"], rtol=0, atol=0.002)
        if name != "triangle":  # whose floats a driver may round otherwise
            assert [plane.hex() for plane in result.planes] == expected["planes"]


def test_the_released_experiment_files_use_every_field():
    files = [json.loads(file.read_text()) for file in (RELEASE / "experiments").iterdir()]
    used = {name for data in files for name in (*data, *data["buffer"])}
    fields = {entry.lstrip("*").partition("=")[0] for entry in INTERFACE["names"]["playground.run"]["parameters"]}
    assert fields - used == {"source", "offset", "frame", "samples"}  # which that release never wrote by these names
    assert {"bytes", "picture", "wgsl"} <= used


def test_a_released_matrix_file_opens_whole_and_its_cells_run_again():
    saved, matrix = json.loads((RELEASE / "matrix.json").read_text()), pg.Matrix.load(RELEASE / "matrix.json")
    assert (matrix.passed, matrix.stopped, matrix.renderers) == (saved["passed"], saved["stopped"], saved["renderers"])
    for cell, fields in zip(matrix.cells, saved["cells"], strict=True):
        assert {name: getattr(cell, name) for name in fields} == fields
        assert cell.state == "unavailable" or cell.experiment.run().error == fields["error"]
    assert all(change.before is None for change in pg.Matrix(matrix.cells[:4]).compare(pg.matrix("d3d9", "reference")))


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_students_copy_of_a_released_lesson_still_runs(lesson, monkeypatch):
    # `interact` would only print what its function raises.
    def interact(**choices):
        first = {name: each[0] if isinstance(each, list | tuple) else each for name, each in choices.items()}
        return lambda function: repr(function(**first))

    monkeypatch.setattr("ipywidgets.interact", interact)
    names = {"display": lambda *shown: list(map(repr, shown))}
    for cell in LESSONS[lesson]:
        exec(cell, names)
    assert names["pg"] is pg
