"""Says which drivers work on this machine, why the others do not, and what to install."""

import platform
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..drivers import NATIVE_HOSTS, DriverName, webgpu
from ..drivers.gl import loader
from ..drivers.thread import serialised
from ..errors import PlaygroundError, Unavailable
from ..experiments.experiment import run
from ..formats.tables import PathName
from ..paths import PATHS
from ..running import choosing, wine
from .status import FINE


class Check(NamedTuple):
    name: str
    works: bool
    detail: str
    advice: str = ""


def _checked(name: str, attempt: Callable[[], str], advice: str = "") -> Check:
    try:
        return Check(name, True, attempt())
    except PlaygroundError as error:
        return Check(name, False, str(error), advice)


def _import_on(driver: DriverName) -> str:
    result = run("iosurface", "BGRA", source=bytes([0, 51, 255, 255]), size=(1, 1), driver=driver)
    if result.pixels is None or abs(result.pixels - [1, 0.2, 0, 1]).max() > 1e-3:
        raise Unavailable(f"{result.renderer} samples a known texel wrongly.")
    return result.renderer


def _native(path: PathName) -> str:
    if fault := choosing.native_fault(path, PATHS[path].backends[0]):
        raise Unavailable(fault)
    return run(path, size=(2, 2), driver="native").renderer


def _adapter() -> str:
    info = webgpu.device().adapter.info
    return f"{info['device']} through {info['backend_type']}"


def examine() -> list[Check]:
    libraries = ("angle", "mesa") if sys.platform == "linux" else ("angle",)
    return [
        _checked("gles", partial(_import_on, "gles"), "Install one of the GL libraries below."),
        *(
            _checked(f"gles library: {name}", partial(serialised(loader.probe), name), loader.ADVICE[name])
            for name in libraries
        ),
        _checked("reference", partial(_import_on, "reference")),
        _checked("wgpu", _adapter, loader.ADVICE["angle"].replace("ANGLE", "wgpu")),
        *(_checked(f"native: {path}", partial(_native, path)) for path in NATIVE_HOSTS),
    ]


def add_arguments(parser: ArgumentParser) -> None:
    pass


def main(arguments: Namespace) -> int:
    lines = [f"Python {platform.python_version()} on {sys.platform} ({platform.machine()})", ""]
    for check in examine():
        lines.append(f"{'works' if check.works else 'no':5}  {check.name:20} {check.detail}")
        lines += [f"{'':28}{check.advice}"] * bool(check.advice)
    if sys.platform == "linux" and wine.is_ready():
        lines += ["", f"The Wine environment is in {wine.home()}. `playground setup-wine --remove` deletes it."]
    print(*lines, sep="\n")
    return FINE
