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


def run_all(notebook: lab.Notebook) -> None:
    """The kernel is idle between cells too, but only for a moment."""
    notebook.menu("Run", "Run All Cells")
    seen = []
    while len(seen) < 2 or seen[-1] != seen[-2]:
        notebook.page.wait_for_timeout(2000)
        kernel = next(each["kernel"] for each in notebook.sessions() if each["name"] == notebook.file.name)
        seen.append(kernel["last_activity"] if kernel["execution_state"] == "idle" else len(seen))


with tempfile.TemporaryDirectory() as name, lab.jupyterlab(Path(name)) as url, lab.chromium() as browser:
    print(f"{megabytes():5.0f} MB  JupyterLab")
    for lesson in shipped_notebooks():
        notebook = lab.Notebook(browser, url, Path(name), lesson.name)
        run_all(notebook)
        print(f"{megabytes():5.0f} MB  and {lesson.stem}", *notebook.errors, flush=True)
        notebook.page.close()
