"""Starting JupyterLab on the user's own copy of the notebooks."""

import os
import subprocess
import sys
from pathlib import Path

from . import files

START = "01-start-here.ipynb"


def shipped_notebooks() -> list[Path]:
    package = Path(__file__).parent
    folder = (
        package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"
    )  # in a checkout
    return sorted(folder.glob("*.ipynb"))


def copy_notebooks(folder: Path) -> None:
    """Adds those that are missing. One that is there may hold the user's edits, and is left alone."""
    files.make_folder(folder)
    for notebook in shipped_notebooks():
        if not os.path.lexists(folder / notebook.name):
            files.write(folder / notebook.name, notebook.read_bytes())


def command(folder: Path, port: int | None, browser: bool) -> list[str]:
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    return [
        *(sys.executable, "-m", "jupyterlab", str(folder / START)),
        f"--ServerApp.root_dir={folder}",
        f"--LabApp.default_url=/lab/tree/{START}",
        "--ServerApp.ip=127.0.0.1",
        *[f"--ServerApp.port={port}"] * (port is not None),
        *["--no-browser"] * (not browser),
        *["--allow-root"] * is_root,
    ]


def start(folder: Path, port: int | None, browser: bool) -> int:
    folder = folder.expanduser().absolute()
    copy_notebooks(folder)
    print(f"Your notebooks are in {folder}", flush=True)
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # this environment's kernel, before one that the user has
    # labconfig/ lets widgets answer while a cell runs, which JupyterLab 4.7 leaves off. The user's own setting wins.
    folders = os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).parent)
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    arguments = command(folder, port, browser)
    if sys.platform != "win32":
        os.execv(sys.executable, arguments)
    return subprocess.call(arguments)
