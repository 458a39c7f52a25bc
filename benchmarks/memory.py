"""What one user costs: JupyterLab, and then each lesson run and left open. Linux only."""

import sys
import tempfile
from pathlib import Path

import psutil

sys.path.append(str(Path(__file__).parent.parent / "tests" / "support"))
import lab

from playground.cli.lab import shipped_notebooks


def megabytes() -> float:
    """The proportional set size of the server and its kernels, which counts shared libraries once."""
    server = next(child for child in psutil.Process().children() if "jupyterlab" in child.cmdline())
    return sum(process.memory_full_info().pss for process in (server, *server.children(recursive=True))) / 1e6


with tempfile.TemporaryDirectory() as name, lab.jupyterlab(Path(name)) as url, lab.chromium() as browser:
    print(f"{megabytes():5.0f} MB  JupyterLab")
    for lesson in shipped_notebooks():
        notebook = lab.Notebook(browser, url, Path(name), [f"%run {lesson.name}"])
        notebook.run(0)
        print(f"{megabytes():5.0f} MB  and {lesson.stem}", *notebook.errors, flush=True)
        notebook.page.close()
