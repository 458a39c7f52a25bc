"""From a click to the painted picture, in real JupyterLab, for the inspector and for `interact` with `imshow`."""

import statistics
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "tests" / "support"))
import lab

PICTURE = """
import numpy as np
y, x = np.mgrid[:{height}, :{width}]
picture = np.dstack([x % 256, y % 256, (x + y) // 8 % 256, x * 0 + 255]).astype(np.uint8)
"""
OURS = """
import playground as pg
from playground_widgets import Playground
Playground(pg.Experiment("d3d11", source=picture))
"""
PEER = """
import ipywidgets, matplotlib.pyplot as plt
@ipywidgets.interact(format=ipywidgets.ToggleButtons(options=["RGBA", "BGRA"]))
def show(format):
    plt.imshow(picture if format == "RGBA" else picture[..., [2, 1, 0, 3]])
    plt.show()
"""
# Timed inside the page: click, wait until the cell holds another picture, and then for the frame that shows it.
TIMER = """async (button) => {
    const cell = button.closest(".jp-Cell");
    const shown = () => cell.querySelector(".pg-stage")?.dataset.painted ?? cell.querySelector("img")?.src;
    const [before, start] = [shown(), performance.now()];
    await new Promise((done) => {
        const watcher = new MutationObserver(() => shown() && shown() !== before && (watcher.disconnect(), done()));
        watcher.observe(cell, {subtree: true, childList: true, attributes: true});
        button.click();
    });
    await cell.querySelector("img")?.decode();
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""


def measure(width: int, height: int, rounds: int = 11) -> list[float]:
    """The two medians, in milliseconds."""
    with tempfile.TemporaryDirectory() as name, lab.jupyterlab(Path(name)) as url, lab.chromium() as browser:
        notebook = lab.Notebook(browser, url, Path(name), [PICTURE.format(width=width, height=height), OURS, PEER])
        for index in range(3):
            notebook.run(index)
        ours = [
            notebook.cell(1).locator(f'[data-format="DXGI_FORMAT_{order}A8_UNORM"]') for order in ("R8G8B8", "B8G8R8")
        ]
        peer = [notebook.cell(2).get_by_role("button", name=order) for order in ("BGRA", "RGBA")]
        notebook.cell(2).locator("img").wait_for()
        times: list[list[float]] = [[], []]
        for turn in range(rounds + 2):
            for buttons, taken in zip((ours, peer), times, strict=True):
                # Neither is timed while the other's work goes on, such as our loading of the whole picture.
                lab.until(lambda: "while the rest loads" not in notebook.cell(1).inner_text())
                notebook.page.wait_for_timeout(300)
                taken.append(buttons[turn % 2].evaluate(TIMER))
        return [statistics.median(taken[2:]) for taken in times]
