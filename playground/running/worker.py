"""A long-lived process that runs experiments, because ANGLE trusts pointers and can crash.

A message is a pickle with its arrays taken out and sent after it as raw bytes, since the worker may have another
NumPy, under Wine. The worker ends when its standard input does, which is when the kernel has gone.
"""

import atexit
import io
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..drivers import DriverName
from ..errors import BadInput, PlaygroundError, WorkerError
from ..formats.buffer import Buffer
from ..formats.codec import Array
from . import wine
from .job import Job, Outcome
from .steps import Task, perform

# The folder above the package may be another Python's site-packages, so it is on the path only for this one import.
BOOT = "import sys; sys.path.append(sys.argv[1]); import playground.running.worker as w; sys.path.pop(); w.serve()"
HOME = Path(__file__).parents[2]


def _send(stream: IO[bytes], message: object, known: tuple[Array, ...] = ()) -> None:
    """The `known` arrays are those that the other side has already."""
    arrays, pickled = list(known), io.BytesIO()

    class Pickler(pickle.Pickler):
        def persistent_id(self, part: object) -> int | None:
            if not isinstance(part, np.ndarray):
                return None
            arrays.extend([] if any(part is array for array in arrays) else [part])
            return next(index for index, array in enumerate(arrays) if array is part)

    Pickler(pickled, 4).dump(message)
    pickle.dump((pickled.getvalue(), [(array.shape, array.dtype.str) for array in arrays[len(known) :]]), stream, 4)
    for array in arrays[len(known) :]:
        stream.write(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)
    stream.flush()


def _receive(stream: Any, known: tuple[Array, ...] = ()) -> Any:
    pickled, shapes = pickle.load(stream)
    arrays = [np.empty(shape, dtype) for shape, dtype in shapes]
    if any(stream.readinto(array.reshape(-1).view(np.uint8).data) != array.nbytes for array in arrays):
        raise EOFError

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, index: int) -> Array:
            return [*known, *arrays][index]

    return Unpickler(io.BytesIO(pickled)).load()


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows it shares the console, and so its Ctrl+C
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a driver prints must not reach the replies
    requests = os.fdopen(os.dup(0), "rb")
    # On Windows, loading a library waits for any read of standard input, so the reader takes a handle of its own.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    jobs: queue.SimpleQueue[tuple[Task, Job, Buffer, DriverName]] = queue.SimpleQueue()

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                jobs.put(_receive(requests))
        os._exit(0)  # even in the middle of a job that hangs

    threading.Thread(target=listen, daemon=True).start()
    while True:
        task, job, buffer, driver = jobs.get()
        try:
            _send(replies, perform(task, job, buffer, driver), buffer.memory)
        except PlaygroundError as error:
            _send(replies, error)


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

    def _exchange(self, task: Task, job: Job, buffer: Buffer, driver: DriverName) -> Outcome | PlaygroundError:
        process, seconds = self._start(), _patience()
        reply: Future[Outcome | PlaygroundError] = Future()

        def talk() -> None:
            try:
                assert process.stdin
                _send(process.stdin, (task, job, buffer, driver))
                reply.set_result(_receive(process.stdout, buffer.memory))
            except Exception as error:
                reply.set_exception(error)

        # On Windows neither a read from a pipe nor an endless wait can be interrupted.
        threading.Thread(target=talk, daemon=True).start()
        deadline = time.monotonic() + seconds
        try:
            while not wait([reply], 0.1).done and time.monotonic() < deadline:
                pass
            return reply.result(0)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):  # TimeoutError is an OSError
            what = f"{job.plan.path} {buffer.description.format.name}"
            how = "crashed" if reply.done() else f"did not answer within {seconds:g} seconds"
            words = f"\nIts last words: {last}" if (last := self.stop()) else ""
            raise WorkerError(f"The worker {how} on {what}. The next run starts a new one.{words}") from None
        except BaseException:  # an interrupt leaves half a message in the pipe
            self.stop()
            raise

    def perform(self, task: Task, job: Job, buffer: Buffer, driver: DriverName) -> Outcome:
        with self._lock:
            reply = self._exchange(task, job, buffer, driver)
        if isinstance(reply, PlaygroundError):
            raise reply
        return replace(reply, renderer=self._label + reply.renderer)


def _patience() -> float:
    given = os.environ.get("PLAYGROUND_TIMEOUT", "120")
    with suppress(ValueError):
        if 0 < float(given) < 1e6:
            return float(given)
    raise BadInput(f"PLAYGROUND_TIMEOUT must be a number of seconds, not {given!r}.")


# -P keeps the current folder, where a user's numpy.py may lie, off the path.
HOST = Worker(lambda: [sys.executable, "-P", "-c", BOOT, str(HOME)])
WINE = Worker(lambda: wine.command("-c", BOOT, wine.windows_path(HOME)), "Wine: ")
