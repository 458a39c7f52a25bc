"""Just enough COM: a method is a numbered entry in an object's table."""

import ctypes
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import POINTER, byref, c_long, c_uint, c_void_p
from typing import Any

import numpy as np

from ...errors import Unavailable
from ...formats.codec import Array

QUERY_INTERFACE, RELEASE = 0, 2
_CONVENTION: Any = getattr(ctypes, "WINFUNCTYPE", ctypes.CFUNCTYPE)


def call(this: c_void_p, index: int, *arguments: Any) -> int:
    """Integers are passed as 32 bits; everything else is a pointer."""
    method = ctypes.cast(this, POINTER(POINTER(c_void_p)))[0][index]
    types = [c_uint if isinstance(argument, int) else c_void_p for argument in arguments]
    return _CONVENTION(c_long, c_void_p, *types)(method)(this, *arguments)


def check(result: int, what: str) -> None:
    if result < 0:
        who = "Wine's Direct3D" if under_wine() else "This Direct3D device"
        raise Unavailable(f"{who} cannot {what} (HRESULT 0x{result % (1 << 32):08X}). This is not ANGLE's verdict.")


def make(this: c_void_p, index: int, what: str, *arguments: Any, after: tuple[Any, ...] = ()) -> c_void_p:
    """The object that a method returns through the parameter that follows `arguments`. The caller releases it."""
    made = c_void_p()
    check(call(this, index, *arguments, byref(made), *after), what)
    return made


def get(this: c_void_p, index: int) -> c_void_p:
    """The same, from a method that cannot fail."""
    made = c_void_p()
    call(this, index, byref(made))
    return made


def query(this: c_void_p, interface: str) -> c_void_p | None:
    found = c_void_p()
    return found if call(this, QUERY_INTERFACE, uuid.UUID(interface).bytes_le, byref(found)) >= 0 else None


@contextmanager
def holding(this: c_void_p) -> Iterator[c_void_p]:
    try:
        yield this
    finally:
        call(this, RELEASE)


def library(name: str) -> Any:
    return getattr(ctypes, "WinDLL")(name)  # noqa: B009 (it exists on Windows only)


def under_wine() -> bool:
    return sys.platform == "win32" and hasattr(library("ntdll"), "wine_get_version")


def structure(names: str, **others: Any) -> Any:
    """A C structure whose members are 32-bit numbers, but for those typed in `others`."""
    members = [(name, others.get(name, c_uint)) for name in names.split()]
    return type("Structure", (ctypes.Structure,), {"_fields_": members})


def rows_at(start: int, height: int, row: int, pitch: int) -> Array:
    """Mapped memory as an array, which is valid until it is unmapped."""
    memory = (ctypes.c_ubyte * ((height - 1) * pitch + row)).from_address(start)
    return np.ndarray((height, row), np.uint8, memoryview(memory), 0, (pitch, 1))
