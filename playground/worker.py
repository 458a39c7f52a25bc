"""A long-lived process that runs experiments, because ANGLE trusts pointers and can crash.

A message is a line of JSON and the byte strings whose lengths it lists. Nothing is pickled: the worker may have
another NumPy, under Wine. The worker ends when its standard input does, which is when the kernel has gone.
"""

import atexit
import json
import os
import queue
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

import numpy as np

from . import errors
from .buffer import Buffer
from .experiment import Experiment
from .steps import Outcome, perform

Message = tuple[dict[str, Any], list[bytearray]]
_PLAIN = ("fidelity", "renderer", "error", "message", "limit", "notes", "calls")

# The folder above the package may be another Python's site-packages, so it is on the path only for this one import.
BOOT = "import sys; sys.path.append(sys.argv[1]); import playground.worker as w; sys.path.pop(); w.serve()"
HOME = Path(__file__).parent.parent


def _send(stream: IO[bytes], header: dict[str, Any], blobs: Sequence[Any] = ()) -> None:
    views = [np.ascontiguousarray(blob).reshape(-1).view(np.uint8).data for blob in blobs]
    stream.write(json.dumps(header | {"lengths": [len(view) for view in views]}).encode() + b"\n")
    for view in views:
        stream.write(view)
    stream.flush()


def _receive(stream: Any) -> Message:
    if not (line := stream.readline()).endswith(b"\n"):
        raise EOFError
    header = json.loads(line)
    blobs = [bytearray(length) for length in header["lengths"]]
    if any(stream.readinto(blob) != len(blob) for blob in blobs):
        raise EOFError
    return header, blobs


def _buffer(experiment: Experiment, blobs: Sequence[bytearray]) -> Buffer:
    return Buffer(experiment._description, tuple(np.frombuffer(blob, np.uint8) for blob in blobs))


def serve() -> None:
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a driver prints must not reach the replies
    requests = os.fdopen(os.dup(0), "rb")
    # On Windows, loading a library waits for any read of standard input, so the reader takes a handle of its own.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    jobs: queue.SimpleQueue[Message] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                jobs.put(_receive(requests))
        os._exit(0)  # even in the middle of a job that hangs

    threading.Thread(target=listen, daemon=True).start()
    while True:
        _send(replies, *_answer(*jobs.get()))


def _answer(request: dict[str, Any], blobs: list[bytearray]) -> tuple[dict[str, Any], list[Any]]:
    try:
        experiment = Experiment.from_dict(request["experiment"])
        before = _buffer(experiment, blobs)
        outcome = perform(request["job"], experiment, before, request["driver"])
    except errors.PlaygroundError as error:
        return {"raised": type(error).__name__, "args": error.args, "fields": vars(error)}, []
    reply = {name: getattr(outcome, name) for name in _PLAIN}
    blobs_out = [] if outcome.buffer is before else list(outcome.buffer.memory)
    reply["pitch"] = [plane.pitch for plane in outcome.buffer.description.planes] if blobs_out else None
    if outcome.pixels is not None:
        reply["pixels"] = outcome.pixels.shape, outcome.pixels.dtype.str
        blobs_out.append(outcome.pixels)
    return reply, blobs_out


class Worker:
    def __init__(self, command: Callable[[], list[str]], label: str = "") -> None:
        self._command, self._label = command, label
        self._lock = threading.Lock()
        self._process: subprocess.Popen[bytes] | None = None
        atexit.register(self.stop)

    def _start(self) -> "subprocess.Popen[bytes]":
        if self._process and self._process.poll() is None:
            return self._process
        self.stop()
        command = self._command()
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": self._log}
        # In a session of its own, so that interrupting the kernel does not reach it.
        self._process = subprocess.Popen(command, start_new_session=True, **pipes)
        return self._process

    def stop(self) -> str:
        """Ends the process, and returns the last that it printed."""
        process, self._process = self._process, None
        if not process:
            return ""
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
        for stream in process.stdin, process.stdout:
            with suppress(OSError):
                assert stream
                stream.close()
        with self._log as log:
            log.seek(max(0, log.seek(0, os.SEEK_END) - 400))
            return log.read().decode(errors="replace").strip()

    def _exchange(self, request: dict[str, Any], buffer: Buffer, what: str) -> Message:
        process, seconds = self._start(), _patience()
        assert process.stdin
        hung = threading.Event()

        def give_up() -> None:
            hung.set()
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(10)
            process.kill()

        watchdog = threading.Timer(seconds, give_up)
        watchdog.daemon = True
        watchdog.start()
        try:
            _send(process.stdin, request, buffer.memory)
            return _receive(process.stdout)
        except (EOFError, OSError, ValueError):
            how = f"did not answer within {seconds:g} seconds" if hung.is_set() else "crashed"
            words = f"\nIts last words: {last}" if (last := self.stop()) else ""
            raise errors.WorkerError(f"The worker {how} on {what}. The next run starts a new one.{words}") from None
        except BaseException:  # an interrupt leaves half a message in the pipe
            self.stop()
            raise
        finally:
            watchdog.cancel()

    def perform(self, job: str, experiment: Experiment, buffer: Buffer, driver: str) -> Outcome:
        bare = experiment.replace(source=None, pitch=[plane.pitch for plane in buffer.description.planes])
        with self._lock:
            reply, blobs = self._exchange(
                {"job": job, "experiment": bare.to_dict(), "driver": driver}, buffer, repr(experiment)
            )
        if "raised" in reply:
            error = getattr(errors, reply["raised"])(*reply["args"])
            vars(error).update(reply["fields"])
            raise error
        outcome = Outcome(buffer, **{name: reply[name] for name in _PLAIN})
        outcome.renderer = self._label + outcome.renderer
        if "pixels" in reply:
            shape, dtype = reply["pixels"]
            outcome.pixels = np.frombuffer(blobs.pop(), dtype).reshape(shape)
        if blobs:
            outcome.buffer = _buffer(bare.replace(pitch=reply["pitch"]), blobs)
        return outcome


def _patience() -> float:
    given = os.environ.get("PLAYGROUND_TIMEOUT", "120")
    with suppress(ValueError):
        if 0 < float(given) < 1e6:
            return float(given)
    raise errors.BadInput(f"PLAYGROUND_TIMEOUT must be a number of seconds, not {given!r}.")


def _under_wine() -> list[str]:
    from . import wine

    return wine.command("-c", BOOT, wine.windows_path(HOME))


# -P keeps the current folder, where a user's numpy.py may lie, off the path.
HOST = Worker(lambda: [sys.executable, "-P", "-c", BOOT, str(HOME)])
WINE = Worker(_under_wine, "Wine: ")
