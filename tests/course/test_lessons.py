"""The lessons: with a GL driver, with none, and under the stand-ins for a Mac and for Windows."""

import json
import re
import sys

import profiles
import pytest
from needs import need_driver, need_linux

from playground.cli import lab

pytestmark = pytest.mark.host
LESSONS = [pytest.param(file, id=file.stem) for file in lab.shipped_notebooks()]
MACHINES = ["this machine", "no driver", "mac", pytest.param("windows", marks=pytest.mark.wine)]
PEAK = "import re; print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"
# Every control goes through all of its values. A result is gathered at each, and no callback may fail.
MOVE = """
import json, ipywidgets, playground_widgets
shown = [each for each in list(globals().values()) if isinstance(each, playground_widgets.Viewer)]
met = set()
for control in [each for each in list(globals().values()) if isinstance(each, ipywidgets.Widget)]:
    slides = range(control.min, control.max + 1, control.step) if hasattr(control, "step") else ()
    for control.value in getattr(control, "options", slides):
        met |= {(each.result.experiment.path, each.result.fidelity, each.result.error or "") for each in shown}
print(json.dumps(sorted(met)))
"""
# The errors that each lesson's text tells the student to look for.
PROMISED = {
    "01": {"EGL_BAD_ATTRIBUTE"},
    "04": {"EGL_BAD_PARAMETER", "EGL_BAD_SURFACE"},
    "05": {"EGL_BAD_ATTRIBUTE"},
    "09": {"EGL_BAD_PARAMETER"},
}


@pytest.mark.parametrize("machine", MACHINES)
@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_runs_quietly_and_its_exercise_fails_as_given_and_passes_as_solved(
    lesson, machine, tmp_path, monkeypatch
):
    import lessons
    import nbformat

    if machine == "no driver":
        for name in "PLAYGROUND_GL", "VK_ICD_FILENAMES", "__EGL_VENDOR_LIBRARY_FILENAMES":
            monkeypatch.setenv(name, "none")
    else:
        need_driver("gles")
    if machine in profiles.NATIVE:
        need_linux()
    notebook = nbformat.read(lesson, 4)
    cells, new = notebook.cells, nbformat.v4.new_code_cell
    check = next(cell for cell in cells if "check" in cell.metadata.get("tags", ()))
    solution = re.search(r"```python\n(.*?)```", cells[-1].source, re.S)[1]
    cells += map(new, [solution, check.source, MOVE, PEAK if sys.platform == "linux" else "print(0)"])
    lessons.execute(notebook, tmp_path, profiles.preamble(machine) if machine in profiles.NATIVE else "")
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    assert not [output for output in outputs if output["output_type"] == "error" or output.get("name") == "stderr"]
    assert any("application/vnd.jupyter.widget-view+json" in output.get("data", ()) for output in outputs)
    # A busy kernel may send one print in two pieces.
    given, solved, moved, peak = (
        "".join(output.get("text", "") for output in cell.outputs) for cell in (check, *cells[-3:])
    )
    assert (given[:8], solved) == ("Not yet:", "Right.\n")
    met = json.loads(moved)
    assert {error for _, _, error in met} - {""} == PROMISED.get(lesson.name[:2], set())
    if machine == "no driver":
        assert {fidelity for _, fidelity, _ in met} <= {"reference"}
    elif machine in profiles.NATIVE:
        assert {path for path, fidelity, _ in met if fidelity == "native"} <= set(profiles.NATIVE[machine])
        assert all(fidelity == "bridged" for path, fidelity, _ in met if path == "webgpu")
        assert (lesson.name[:2], machine) not in (("01", "mac"), ("04", "windows")) or "native" in moved
    assert int(peak) < 600_000  # kB, which leaves room for the server in 1 GB


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_reads_well_unrun(lesson):
    text = lesson.read_text(encoding="utf-8")
    assert len(text) < 150_000
    assert not re.search(r"widget-(state|view)|/(home|tmp|Users)/|site-packages", text)
    assert "you will be able to" in text
    assert "image/" in text or "diagrams/" in text
    assert all((lesson.parent / link).is_file() for link in re.findall(r"\]\(([\w/.-]+)\)", text))


def test_the_launcher_names_a_lesson_that_has_a_newer_edition(tmp_path):
    assert lab.copy_notebooks(tmp_path) == []
    assert (tmp_path / "diagrams" / "ownership.svg").is_file()
    (tmp_path / lab.START).write_text(mine := '{"cells": [], "metadata": {}}')
    assert (lab.copy_notebooks(tmp_path), (tmp_path / lab.START).read_text()) == ([lab.START], mine)
