"""Runs one Windows program under Wine, with an X server and a Wine server of its own, and leaves nothing behind.

    supervisor.py PARENT_PID PREFIX shared|own PROGRAM [ARGUMENT ...]

It is a process apart so that it can clean up after a kernel that was killed. It imports nothing of the playground.
"""

import io
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from contextlib import ExitStack, suppress
from pathlib import Path

# Wine's own HLSL compiler cannot compile ANGLE's shaders. The others would ask to install things, or to debug.
_OVERRIDES = "mscoree=;mshtml=;winedbg.exe=d;winemenubuilder.exe=d;d3dcompiler_47=n"


def _start_display(stack: ExitStack) -> str:
    if not shutil.which("Xvfb"):
        return os.environ["DISPLAY"]
    command = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "640x480x24"]
    server = stack.enter_context(
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    )
    stack.callback(server.terminate)
    assert server.stdout
    if not (number := server.stdout.readline().strip()):
        sys.exit("Xvfb did not start.")
    return f":{int(number)}"


def _private_view(prefix: Path, stack: ExitStack) -> Path:
    """The same drive and a copy of the registry. Wine runs one server for each prefix, so kernels stay apart."""
    view = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="playground-wine-", ignore_cleanup_errors=True)))
    for entry in prefix.iterdir():
        if entry.is_dir():
            (view / entry.name).symlink_to(entry)
        else:
            shutil.copy2(entry, view)
    return view


def _stop_wine(environment: dict[str, str]) -> None:
    server = shutil.which("wineserver") or "/usr/lib/wine/wineserver"
    for flag in "-k", "-w":
        with suppress(OSError, subprocess.TimeoutExpired):
            subprocess.run([server, flag], env=environment, capture_output=True, timeout=15, check=False)


def _relay(stream: io.BufferedReader) -> None:
    with suppress(OSError):
        while data := os.read(stream.fileno(), 4096):
            os.write(2, data)


def main(parent: str, prefix: str, sharing: str, *program: str) -> int:
    stop: list[int] = []
    for number in signal.SIGTERM, signal.SIGINT, signal.SIGHUP:
        signal.signal(number, lambda received, _: stop.append(received))
    with ExitStack() as stack:
        environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "PYOPENGL"))}
        environment.pop("PLAYGROUND_GL", None)  # it names a Linux library
        environment |= {"DISPLAY": _start_display(stack), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": _OVERRIDES}
        environment["WINEPREFIX"] = str(_private_view(Path(prefix), stack)) if sharing == "shared" else prefix
        # Windows programs under Wine cannot use a plain file as a standard stream, and ours may be one.
        child = subprocess.Popen(["wine", *program], env=environment, stderr=subprocess.PIPE)
        threading.Thread(target=_relay, args=(child.stderr,), daemon=True).start()
        stack.callback(_stop_wine, environment)
        stack.callback(child.kill)
        while not stop and os.getppid() == int(parent):
            with suppress(subprocess.TimeoutExpired):
                return child.wait(0.2)
    return 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
