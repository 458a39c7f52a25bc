"""Without a command, opens JupyterLab on your own copy of the first lesson."""

import os
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import files

START = "01-start-here.ipynb"
_PACKAGE = Path(__file__).parents[1]


def shipped_notebooks() -> list[Path]:
    installed, in_a_checkout = _PACKAGE / "notebooks", _PACKAGE.parent / "notebooks"
    return sorted((installed if installed.is_dir() else in_a_checkout).glob("*.ipynb"))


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


def add_arguments(parser: ArgumentParser) -> None:
    kept = "where your notebooks are kept (default: %(default)s)"
    parser.add_argument("--dir", type=Path, default=Path("~/angle-playground-notebooks"), help=kept)
    parser.add_argument("--port", type=int, help="the port to listen on, on loopback")
    parser.add_argument("--no-browser", action="store_true", help="print the address, and open no browser")


def main(arguments: Namespace) -> int:
    folder = arguments.dir.expanduser().absolute()
    copy_notebooks(folder)
    print(f"Your notebooks are in {folder}", flush=True)
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # this environment's kernel, before one that the user has
    # jupyter/ saves widgets as stills, and lets them answer while a cell runs. The user's own setting of that wins.
    folders = os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).with_name("jupyter"))
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    words = command(folder, arguments.port, not arguments.no_browser)
    if sys.platform != "win32":
        os.execv(sys.executable, words)
    return subprocess.call(words)
