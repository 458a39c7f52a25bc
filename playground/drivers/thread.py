"""The one thread that does all GL and wgpu work.

That serialises calls from cells and widget callbacks, leaves the caller's own GL context current, and keeps a
kernel interrupt from landing between two GL calls.
"""

import contextvars
import functools
import os
import queue
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_jobs: "queue.SimpleQueue[Callable[[], None]]" = queue.SimpleQueue()
_starting = threading.Lock()
_thread: threading.Thread | None = None


def _serve() -> None:
    while True:
        _jobs.get()()


def _running() -> threading.Thread:
    global _thread
    with _starting:
        if not (_thread and _thread.is_alive()):
            _thread = threading.Thread(target=_serve, name="playground-gl", daemon=True)
            _thread.start()
        return _thread


def serialised(function: Callable[P, T]) -> Callable[P, T]:
    @functools.wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        if threading.current_thread() is _running():
            return function(*args, **kwargs)
        returned: list[T] = []
        raised: list[BaseException] = []
        done = threading.Event()

        def job() -> None:
            try:
                returned.append(function(*args, **kwargs))
            except BaseException as error:
                raised.append(error)
            done.set()

        _jobs.put(functools.partial(contextvars.copy_context().run, job))  # so that a print reaches the caller's cell
        while not done.wait(0.2):  # on Windows an endless wait cannot be interrupted
            pass
        if raised:
            raise raised.pop()
        return returned.pop()

    return wrapper


@contextmanager
def quietly() -> Iterator[list[str]]:
    """Catches what native libraries print to standard error, and yields a list that has its lines afterwards."""
    lines: list[str] = []
    stream: Any = sys.__stderr__
    if stream is None:  # a windowed program has no standard error
        yield lines
        return
    stream.flush()
    with tempfile.TemporaryFile() as sink:
        kept = os.dup(2)
        os.dup2(sink.fileno(), 2)
        try:
            yield lines
        finally:
            os.dup2(kept, 2)
            os.close(kept)
            sink.seek(0)
            lines += sink.read().decode(errors="replace").splitlines()
