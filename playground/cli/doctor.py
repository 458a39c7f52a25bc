"""Says which drivers work on this machine, why the others do not, and what to install."""

import getpass
import platform
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple

from .. import files
from ..drivers import NATIVE_HOSTS, DriverName, webgpu
from ..drivers.gl import loader
from ..drivers.thread import serialised
from ..errors import PlaygroundError, Unavailable
from ..experiments.experiment import run
from ..formats.tables import PathName
from ..matrices.verifying import verify
from ..paths import PATHS
from ..running import choosing, wine
from .status import BAD_INPUT, FAILED, FINE, installed_version

_ADVICE = {
    "linux": {
        **dict.fromkeys(("angle", "wgpu"), "It needs a Vulkan driver: apt install mesa-vulkan-drivers libvulkan1"),
        "mesa": "apt install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri",
    },
    "darwin": {
        "angle": "The package comfy-angle needs Apple silicon and macOS 12. Otherwise set PLAYGROUND_GL to an "
        "ANGLE build.",
        "wgpu": "It needs Metal, which some virtual machines lack.",
    },
    "win32": {
        "angle": "It needs a 64-bit Python with the package comfy-angle, and Direct3D 11. Update the graphics driver.",
        "wgpu": "It needs Direct3D 12 or Vulkan. Update the graphics driver.",
    },
}
_MOST_LINES = 20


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
    """A pbuffer and an image, which a driver makes in different ways."""
    for path, format in ("iosurface", "BGRA"), ("metal", "BGRA8Unorm"):
        result = run(path, format, source=bytes([0, 51, 255, 255]), size=(1, 1), driver=driver)  # type: ignore[arg-type]
        if result.pixels is None or abs(result.pixels - [1, 0.2, 0, 1]).max() > 1e-3:
            raise Unavailable(f"{result.renderer} samples a known texel wrongly, by {result.experiment.call}.")
    return result.renderer


def _kernel() -> str:
    try:
        found = version("ipykernel")
    except PackageNotFoundError:
        raise Unavailable("It is not installed.") from None
    if int(found.split(".")[0]) < 7:
        raise Unavailable(f"Version {found} has no subshells, so a widget's controls wait while a cell runs.")
    return f"version {found}"


def _native(path: PathName) -> str:
    if fault := choosing.native_fault(path, PATHS[path].backends[0]):
        raise Unavailable(fault)
    return run(path, size=(2, 2), driver="native").renderer


def _adapter() -> str:
    info = webgpu.device().adapter.info
    return f"{info['device']} through {info['backend_type']}"


def examine() -> list[Check]:
    advice = _ADVICE.get(sys.platform, _ADVICE["linux"])
    libraries = ("angle", "mesa") if sys.platform == "linux" else ("angle",)
    return [
        _checked("gles", partial(_import_on, "gles"), "Install one of the GL libraries below."),
        *(
            _checked(f"gles library: {name}", partial(serialised(loader.probe), name), advice[name])
            for name in libraries
        ),
        _checked("reference", partial(_import_on, "reference")),
        _checked("wgpu", _adapter, advice["wgpu"]),
        _checked("ipykernel", _kernel, "All else works. To have that too: pip install -U ipykernel"),
        *(_checked(f"native: {path}", partial(_native, path)) for path in NATIVE_HOSTS),
    ]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--verify", action="store_true", help="compare the native driver with our rules, on the shipped cases"
    )
    parser.add_argument("-o", "--output", default="playground-verify.txt", help="the report (default: %(default)s)")


def _system() -> str:
    return f"Python {platform.python_version()} on {sys.platform} ({platform.machine()})"


def _anonymous(text: str) -> str:
    """A driver's message may quote a path."""
    text = text.replace("\\", "/").replace(Path.home().as_posix(), "~")
    with suppress(OSError, KeyError):  # an account may have no name
        return re.sub(rf"(?i)\b{re.escape(getpass.getuser())}\b", "USER", text)
    return text


def _verify(output: str) -> int:
    hosts = {sys.platform, *["win32"] * (sys.platform == "linux" and wine.is_ready())}
    paths = [path for path, host in NATIVE_HOSTS.items() if host in hosts]
    if not paths:
        raise Unavailable("This machine has no native driver to verify. On Linux, `playground setup-wine` makes one.")
    found = verify(paths)
    lines = [
        f"ANGLE Playground {installed_version()}, {_system()}, release {platform.release()}",
        *sorted(found.renderers),
    ]
    lines.append(
        ", ".join(f"{found.counts[word]} {word}" for word in ("agree", "disagree", "cannot be run here")) + "."
    )
    lines += found.disagreements[:_MOST_LINES]
    lines += [f"Limit, {count} times: {limit}" for limit, count in found.limits.most_common(5)]
    files.write(output, report := _anonymous("\n".join(lines)) + "\n")
    print(f"{report}\nThis report is in {output}. If anything disagrees, please attach it to a bug report.")
    return FAILED if found.disagreements else FINE if found.counts["agree"] else BAD_INPUT


def main(arguments: Namespace) -> int:
    if arguments.verify:
        return _verify(arguments.output)
    lines = [_system(), ""]
    for check in examine():
        lines.append(f"{'works' if check.works else 'no':5}  {check.name:20} {check.detail}")
        lines += [f"{'':28}{check.advice}"] * bool(check.advice)
    if sys.platform == "linux" and wine.is_ready():
        lines += ["", f"The Wine environment is in {wine.home()}. `playground setup-wine --remove` deletes it."]
    print(*lines, sep="\n")
    return FINE
