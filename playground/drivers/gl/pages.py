"""Memory for pictures that are read back.

An allocator may return a large block to the system when it is freed, and then each frame of a loop pays for new pages.
So the block of the last picture that was let go is used again. It never holds on to more than one 1080p picture's.
"""

import math
import weakref
from collections import deque

import numpy as np
from numpy.typing import DTypeLike

from ...formats.codec import Array

_KEPT = range(4 << 20, 36 << 20)  # the lengths that are worth it
_spare: deque[Array] = deque(maxlen=1)


def empty(shape: tuple[int, ...], dtype: DTypeLike) -> Array:
    """As `np.empty`. Only the GL thread calls it."""
    if (length := math.prod(shape) * np.dtype(dtype).itemsize) not in _KEPT:
        return np.empty(shape, dtype)
    block = _spare.pop() if _spare else None
    block = block if block is not None and block.size == length else np.empty(length, np.uint8)
    owner = np.frombuffer(block.data, dtype)  # every view keeps this alive, however it was made
    weakref.finalize(owner, _spare.append, block)
    return owner.reshape(shape)
