"""A Windows Python under Wine, which gives Linux real ANGLE on Direct3D."""

import os
import platform
import shutil
import sys
from pathlib import Path

from ...errors import Unavailable

# Raise it whenever the pinned packages change, so that `setup-wine` builds an older environment again.
EDITION = "2"


def home() -> Path:
    import platformdirs

    return (
        Path(os.environ.get("PLAYGROUND_CACHE") or platformdirs.user_cache_path("angle-playground")).absolute() / "wine"
    )


def check_system() -> None:
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        raise Unavailable("The Wine environment is for Linux on x86-64. Windows needs none.")
    missing = [] if shutil.which("wine") else ["wine", "wine64"]
    missing += [] if shutil.which("Xvfb") or os.environ.get("DISPLAY") else ["xvfb", "xauth"]
    if missing:
        raise Unavailable(f"System packages are missing. On Debian or Ubuntu: apt install {' '.join(missing)}")


def is_ready() -> bool:
    """The worker runs in any edition, since pasted code is read before a job is sent."""
    return (home() / "ready").is_file()


def windows_path(path: Path) -> str:
    return "Z:" + str(path.absolute()).replace("/", "\\")


def supervised(prefix: Path, *arguments: str, shared: bool = True) -> list[str]:
    """The command that runs a Windows program with a display, and ends all that it started when this process ends."""
    script = Path(__file__).with_name("supervisor.py")
    return [sys.executable, "-P", str(script), str(os.getpid()), str(prefix), "shared" if shared else "own", *arguments]


def command(*arguments: str) -> list[str]:
    """The command that runs the Windows Python."""
    check_system()
    if not is_ready():
        raise Unavailable("Real Direct3D on Linux needs the Wine environment. Run `playground setup-wine` once.")
    return supervised(home() / "prefix", str(home() / "python" / "python.exe"), *arguments)
