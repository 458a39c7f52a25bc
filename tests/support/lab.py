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

FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
FLAGS += ["--disable-component-update", "--disable-sync"]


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


class Notebook:
    """A new notebook of code cells, open in a page of its own."""

    count = 0

    def __init__(self, browser, url, folder, cells, width=1300):
        Notebook.count += 1
        name = f"test{Notebook.count}.ipynb"
        self.file = folder / "notebooks" / name
        cells = [
            {"cell_type": "code", "id": f"c{i}", "metadata": {}, "source": text, "outputs": [], "execution_count": None}
            for i, text in enumerate(cells)
        ]
        kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
        self.file.write_text(json.dumps({"cells": cells, "metadata": kernel, "nbformat": 4, "nbformat_minor": 5}))
        self.page = browser.new_page(viewport={"width": width, "height": 1500})
        self.page.set_default_timeout(60_000)
        self.errors = []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        self.base, self.token = url.split("/lab")[0], url.split("token=")[1]
        self.page.goto(f"{self.base}/doc/workspaces/w{Notebook.count}/tree/{name}?token={self.token}")
        self.page.get_by_text(re.compile(r"Python 3.*\| Idle")).wait_for()

    def cell(self, index):
        return self.page.locator(".jp-Notebook .jp-CodeCell").nth(index)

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
        root = self.cell(index).locator(".pg-root")
        root.wait_for()
        return Widget(root)

    def use_theme(self, name):
        self.page.get_by_role("menuitem", name="Settings", exact=True).click()
        self.page.locator(".lm-Menu-itemLabel").get_by_text("Theme", exact=True).click()
        self.page.locator(".lm-Menu-itemLabel").get_by_text(name, exact=True).click()
        self.page.locator(f'body[data-jp-theme-name="{name}"]').wait_for(state="attached")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def close(self):
        headers = {"Authorization": f"token {self.token}"}
        sessions = self.page.request.get(f"{self.base}/api/sessions", headers=headers).json()
        self.page.goto("about:blank")
        for session in sessions:
            self.page.request.delete(f"{self.base}/api/sessions/{session['id']}", headers=headers)
        self.page.close()


def until(condition, seconds=60):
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
