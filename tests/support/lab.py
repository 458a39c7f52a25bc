"""A real JupyterLab, started as a user starts it, in headless Chromium."""

import contextlib
import io
import json
import os
import re
import shutil
import socket
import subprocess
import sys
import time

import numpy as np
from PIL import Image

LAPTOP = {"width": 1366, "height": 768, "mode": "lab"}
PANELS = [
    "Source",
    "Buffer",
    "Attributes",
    "Import",
    "Draw",
    "Memory",
    "Calls",
    "Diagnose",
    "Look up",
    "Export",
    "Format",
]
PATIENCE = int(os.environ.get("PLAYGROUND_TEST_PATIENCE", "60"))  # seconds
FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync"]
BARS = (20, 45), (110, 45), (200, 45)  # texels of the test card
RED, GREEN, BLUE, BLACK, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0), (255, 255, 255)


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return os.environ.get("PLAYGROUND_CHROMIUM") or next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def server(command, folder, address):
    """Runs a server with Jupyter's settings in `folder`, and yields the first match of `address` in its log."""
    settings = folder / "settings" / "@jupyterlab" / "apputils-extension"
    settings.mkdir(parents=True, exist_ok=True)
    (settings / "notification.jupyterlab-settings").write_text('{"fetchNews": "false", "checkForUpdates": false}')
    homes = {"JUPYTER_CONFIG_DIR": "config", "JUPYTER_RUNTIME_DIR": "runtime", "IPYTHONDIR": "ipython"}
    homes |= {"JUPYTER_DATA_DIR": "data"}
    homes |= {"JUPYTERLAB_SETTINGS_DIR": "settings", "JUPYTERLAB_WORKSPACES_DIR": "workspaces"}
    environment = os.environ | {name: str(folder / home) for name, home in homes.items()}
    log = folder / "server.log"
    with log.open("w") as stream:
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=stream, stderr=stream, env=environment, cwd=folder
        )
    try:
        deadline = time.monotonic() + 90
        while not (found := re.search(address, log.read_text())):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.2)
        yield found[0]
    finally:
        process.terminate()
        process.wait(30)


def jupyterlab(folder, python=sys.executable):
    command = [
        python,
        "-m",
        "playground",
        "--dir",
        str(folder / "notebooks"),
        "--no-browser",
        "--port",
        str(free_port()),
    ]
    return server(command, folder, r"http://127\.0\.0\.1:\d+/lab\S*token=\w+")


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
        try:
            yield browser
        finally:
            browser.close()


def write_notebook(file, cells):
    cells = [
        {"cell_type": "code", "id": f"c{i}", "metadata": {}, "source": text, "outputs": [], "execution_count": None}
        for i, text in enumerate(cells)
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    file.write_text(json.dumps({"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 5}))


class Notebook:
    """A new notebook of code cells, or the one that `cells` names, open in a page of its own."""

    count = 0

    def __init__(self, browser, url, folder, cells, width=1300, height=1500, mode="doc"):
        Notebook.count += 1
        self.file = folder / "notebooks" / (cells if isinstance(cells, str) else f"test{Notebook.count}.ipynb")
        if not isinstance(cells, str):
            write_notebook(self.file, cells)
        self.page = browser.new_page(viewport={"width": width, "height": height})
        self.page.set_default_timeout(PATIENCE * 1000)
        self.errors = []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.base, self.token = url.split("/lab")[0], url.split("token=")[1]
        self.page.goto(f"{self.base}/{mode}/workspaces/w{Notebook.count}/tree/{self.file.name}?token={self.token}")
        self.wait_until_idle()

    def wait_until_idle(self):
        self.page.get_by_text(re.compile(r"Python 3.*\| Idle")).wait_for()

    def menu(self, name, *items):
        self.page.get_by_role("menuitem", name=name, exact=True).click()
        for item in items:
            self.page.locator(".lm-Menu-itemLabel").get_by_text(item, exact=True).click()

    def save(self):
        before = self.file.stat().st_mtime_ns
        self.page.keyboard.press("Control+s")
        until(lambda: self.file.stat().st_mtime_ns != before and self.file.read_text().endswith("}\n"))

    def shows_all_of(self, part):
        """Whether it lies within the notebook's visible area, and nothing covers or clips its corners."""
        return part.evaluate("""(node) => {
            const {left, right, top, bottom} = node.getBoundingClientRect();
            const corners = [left + 4, right - 4].flatMap((x) => [[x, top + 4], [x, bottom - 4]]);
            return corners.every((corner) => node.contains(document.elementFromPoint(...corner)));
        }""")

    def cell(self, index):
        return self.page.locator(".jp-Notebook:visible .jp-CodeCell").nth(index)

    def start(self, index):
        self.cell(index).locator(".cm-content").click()
        self.page.keyboard.press("Control+Enter")

    def run(self, index):
        """Runs a cell to its end, and returns the text of its output."""
        prompt = self.cell(index).locator(".jp-InputPrompt")
        before = prompt.inner_text()
        self.start(index)
        until(lambda: prompt.inner_text() != before and re.search(r"\d", prompt.inner_text()))
        return self.cell(index).locator(".jp-Cell-outputArea").inner_text().strip()

    def widget(self, index):
        self.run(index)
        return self.part(index)

    def part(self, index, kind=""):
        root = self.cell(index).locator(f"{kind and f'[data-pg-kind={kind}]'} .pg-root")
        root.wait_for()
        return Widget(root)

    def use_theme(self, name):
        self.menu("Settings", "Theme", name)
        self.page.locator(f'body[data-jp-theme-name="{name}"]').wait_for(state="attached")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def sessions(self):
        return self.page.request.get(f"{self.base}/api/sessions?token={self.token}").json()

    def close(self):
        sessions = self.sessions()
        self.page.goto("about:blank")
        for session in sessions:
            self.page.request.delete(f"{self.base}/api/sessions/{session['id']}?token={self.token}")
        self.page.close()


def until(condition, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the page never reached the state that the test waits for"
        time.sleep(0.05)
    return value


class Widget:
    def __init__(self, root):
        self.root, self.stage = root, root.locator(".pg-stage")

    def settle(self):
        until(lambda: self.root.get_attribute("aria-busy") != "true")
        self.root.evaluate("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def press(self, name, role="button"):
        self.root.get_by_role(role, name=name, exact=True).click()
        self.settle()

    def pick(self, format):
        if not self.root.locator(".pg-picker").is_visible():
            self.press("Format")
        self.root.locator(f'[data-format="{format}"]').click()
        self.settle()

    def type(self, label, text, key="Enter"):
        box = self.root.get_by_label(label, exact=True)
        box.fill(text)
        box.press(key)
        self.settle()

    def text(self, part):
        return " ".join(self.root.locator(f".pg-{part}").all_inner_texts())

    def place(self, x, y):
        """The middle of a texel, in the stage's own coordinates."""
        zoom, left, top = (float(self.stage.get_attribute(f"data-{name}")) for name in ("zoom", "x", "y"))
        return {"x": left + (x + 0.5) * zoom, "y": top + (y + 0.5) * zoom}

    def colours(self, *texels):
        """From a screenshot, so that these are the pixels on the page."""
        self.settle()
        shot = np.asarray(Image.open(io.BytesIO(self.stage.screenshot())).convert("RGB"))
        return [
            tuple(shot[int(place["y"]), int(place["x"])].tolist()) for place in (self.place(*texel) for texel in texels)
        ]
