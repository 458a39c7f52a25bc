"""Binder's files and the wheel."""

import os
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
