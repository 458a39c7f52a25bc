"""The notebooks, Binder's files and the wheel."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from needs import need_driver, need_linux

from playground.cli.lab import shipped_notebooks

pytestmark = pytest.mark.host
ROOT = Path(__file__).parent.parent
LESSONS = [pytest.param(file, id=file.stem) for file in shipped_notebooks()]
PEAK = "import re; print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])"


@pytest.mark.parametrize("gl", ["", "none"], ids=["with a driver", "with none"])
@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_runs_quietly_and_its_exercise_tells_wrong_from_right(lesson, gl, tmp_path, monkeypatch):
    import nbclient
    import nbformat

    if gl:
        for name, value in {
            "PLAYGROUND_GL": gl,
            "VK_ICD_FILENAMES": "none",
            "__EGL_VENDOR_LIBRARY_FILENAMES": "none",
        }.items():
            monkeypatch.setenv(name, value)
    else:
        need_driver("gles")
    notebook = nbformat.read(lesson, 4)
    cells, new = notebook.cells, nbformat.v4.new_code_cell
    exercise = next((i for i, cell in enumerate(cells) if "exercise" in cell.metadata.get("tags", ())), None)
    if exercise:  # the first lesson's is done in the widget, which test_browser.py does
        cells += [new(re.search(r"```python\n(.*?)```", cells[-1].source, re.S)[1]), new(cells[exercise + 1].source)]
    cells.append(new(PEAK if sys.platform == "linux" else "print(0)"))
    client = nbclient.NotebookClient(notebook, timeout=300)
    client.comm_open_handlers = {}
    client.execute(cwd=str(tmp_path))
    widgets = notebook.metadata.get("widgets", {}).get("application/vnd.jupyter.widget-state+json", {}).get("state", {})
    assert widgets, "there is nothing to move"
    outputs = [
        output for holder in (*cells, *(w["state"] for w in widgets.values())) for output in holder.get("outputs", ())
    ]
    assert not [output for output in outputs if output["output_type"] == "error" or output.get("name") == "stderr"]
    assert not [widget for widget in widgets.values() if widget["state"].get("_problem")]
    if exercise:
        assert (cells[exercise + 1].outputs[0].text[:7], cells[-2].outputs[0].text) == ("Not yet", "Right.\n")
    assert int(cells[-1].outputs[0].text) < 600_000  # kB, which leaves room for the server in 1 GB


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_lesson_is_saved_small_with_outputs_and_without_widgets_or_paths(lesson):
    text = lesson.read_text(encoding="utf-8")
    assert len(text) < 60_000
    assert not re.search(r"widget-(state|view)|/(home|tmp|Users)/|site-packages", text)
    assert any(cell.get("outputs") for cell in json.loads(text)["cells"])


@pytest.mark.parametrize("gl", ["", "none"])
def test_binders_build_fails_unless_an_import_renders(gl, tmp_path):
    need_linux()
    need_driver("gles")
    environment = {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "PLAYGROUND_GL": gl,
        "JUPYTER_DATA_DIR": str(tmp_path),
        "JUPYTER_CONFIG_DIR": str(tmp_path),
    }
    done = subprocess.run(["binder/postBuild"], cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)
    assert (done.returncode == 0) == (gl == ""), done.stderr


def test_the_wheel_holds_every_file_and_works_away_from_the_checkout(tmp_path):
    folders = {
        "playground": "playground",
        "widgets/playground_widgets": "playground_widgets",
        "widgets/playground_saving": "playground_saving",
        "notebooks": "playground/notebooks",
    }
    for folder in folders:
        shutil.copytree(ROOT / folder, tmp_path / "source" / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    expected = {
        f"{there}/{file.relative_to(tmp_path / 'source' / here).as_posix()}"
        for here, there in folders.items()
        for file in (tmp_path / "source" / here).rglob("*.*")
        if file.is_file()
    }
    expected.add("data/etc/jupyter/jupyter_server_config.d/playground_saving.json")
    for name in "pyproject.toml", "README.md", "LICENSE":
        shutil.copy(ROOT / name, tmp_path / "source")
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, tmp_path / "source"],
        check=True,
        capture_output=True,
    )
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name.split(".data/")[-1] for name in wheel.namelist() if ".dist-info" not in name} == expected
        wheel.extractall(tmp_path / "site")
    code = "import playground.cli.lab, playground_widgets as w; w.Playground()\n"
    code += "print(w.__file__, *playground.cli.lab.shipped_notebooks())"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path / "site", capture_output=True, text=True, check=True
    )
    assert done.stdout.count(str(tmp_path / "site")) == 1 + len(LESSONS)
