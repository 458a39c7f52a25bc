"""Without a command, opens JupyterLab on your own copy of the first lesson."""

import os
import subprocess
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path

from .. import files
from ..errors import BadInput, listed

START = "01-start-here.ipynb"
_PACKAGE = Path(__file__).parents[1]


def shipped_notebooks() -> list[Path]:
    installed, in_a_checkout = _PACKAGE / "notebooks", _PACKAGE.parent / "notebooks"
    return sorted((installed if installed.is_dir() else in_a_checkout).glob("*.ipynb"))


def _edition(notebook: Path) -> int:
    """Each rewrite of a lesson raises it. A copy that cannot be read counts as the first."""
    with suppress(BadInput, AttributeError, KeyError, TypeError, ValueError):
        return int(files.read_json(notebook)["metadata"]["playground"]["edition"])
    return 1


def copy_notebooks(folder: Path) -> list[str]:
    """Adds what is missing, and gives the lessons that have a newer edition. What is there is never overwritten."""
    lessons = shipped_notebooks()
    home = lessons[0].parent
    for file in *lessons, *home.glob("*.md"), *home.glob("diagrams/*.svg"):
        if not os.path.lexists(copy := folder / file.relative_to(home)):
            files.make_folder(copy.parent)
            files.write(copy, file.read_bytes())
    return [lesson.name for lesson in lessons if _edition(folder / lesson.name) < _edition(lesson)]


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
    older = copy_notebooks(folder)
    print(f"Your notebooks are in {folder}", flush=True)
    if older:
        print(f"There is a newer edition of {listed(older, 'and')}. Your copies were left as they are.")
        print("To get the new one, rename or move your copy, and run playground again.", flush=True)
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")  # this environment's kernel, before one that the user has
    # jupyter/ saves widgets as stills, and lets them answer while a cell runs. The user's own setting of that wins.
    folders = os.environ.get("JUPYTER_CONFIG_PATH"), str(Path(__file__).with_name("jupyter"))
    os.environ["JUPYTER_CONFIG_PATH"] = os.pathsep.join(filter(None, folders))
    words = command(folder, arguments.port, not arguments.no_browser)
    if sys.platform != "win32":
        os.execv(sys.executable, words)
    return subprocess.call(words)
