import lab
import pytest
from needs import lacking, need_driver

IMPORTS = "import ipywidgets, numpy as np, playground as pg\nfrom playground_widgets import *\n"


@pytest.fixture(scope="session")
def browser():
    need_driver("gles")
    if not lab.find_chromium():
        lacking("Chromium is not installed, and PLAYGROUND_CHROMIUM names no browser.")
    with lab.chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    with lab.jupyterlab(folder) as url:
        yield url, folder


@pytest.fixture
def notebook(browser, server):
    opened = []

    def open(first, *rest, **options):
        opened.append(
            lab.Notebook(browser, *server, first if first.endswith(".ipynb") else [IMPORTS + first, *rest], **options)
        )
        return opened[-1]

    yield open
    errors = [error for each in opened for error in each.errors]
    for each in opened:
        each.close()
    assert errors == []
