"""Whether the way in which the tests run lessons ever stalls: eight `interact` cells, many times, on busy processors.

python benchmarks/stalls.py [RUNS]
"""

import os
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbformat

sys.path.append(str(Path(__file__).parent.parent / "tests" / "support"))
import lessons

CELL = "import ipywidgets; ipywidgets.interact(lambda n: print(n), n=3);"


def once(_: int) -> float:
    start = time.monotonic()
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL) for _ in range(8)])
    lessons.execute(notebook, tempfile.gettempdir())
    return time.monotonic() - start


if __name__ == "__main__":
    with ProcessPoolExecutor(2 * (os.cpu_count() or 1)) as pool:
        times = sorted(pool.map(once, range(int(sys.argv[1]) if sys.argv[1:] else 100)))
    print(f"{len(times)} runs. Median {times[len(times) // 2]:.1f} s, longest {times[-1]:.1f} s.")
