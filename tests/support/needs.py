"""What a test needs of the machine, and a new Python to run code in."""

import os
import subprocess
import sys
import textwrap
from functools import cache

import pytest

import playground as pg
from playground.running import wine, worker


def lacking(reason):
    """Skips the test, or fails it where PLAYGROUND_REQUIRE=all says that everything must be there."""
    (pytest.fail if os.environ.get("PLAYGROUND_REQUIRE") == "all" else pytest.skip)(reason)


def need_driver(name):
    try:
        pg.open_display("iosurface", driver=name).close()
    except pg.Unavailable as error:
        lacking(str(error))


def need_wgpu():
    need_driver("gles")
    result = pg.run("webgpu", size=(1, 1), driver="gles")
    if result.fidelity != "bridged":
        lacking(result.notes[0])


def need_wine():
    try:
        wine.command()
    except pg.Unavailable as error:
        lacking(str(error))


def need_linux():
    if sys.platform != "linux":
        pytest.skip("this is about Linux")


@cache
def _fault_of(library):
    done = python("import playground as pg; pg.run('iosurface', driver='gles')", check=False, PLAYGROUND_GL=library)
    return done.stderr.strip().splitlines()[-1] if done.returncode else None


def need_library(library):
    need_linux()
    if fault := _fault_of(library):
        lacking(fault)


def python_command(code):
    return [
        sys.executable,
        "-c",
        f"import sys; sys.path[:] = {[*sys.path, str(worker.HOME)]!r}\n{textwrap.dedent(code)}",
    ]


def python(code, check=True, **environment):
    done = subprocess.run(
        python_command(code), input="", capture_output=True, text=True, env=os.environ | environment, timeout=900
    )
    assert not (check and done.returncode), done.stdout[-3000:] + done.stderr[-3000:]
    return done
