"""The memory of a picture is used again only when nothing can see it any more."""

import numpy as np
import pytest

from playground.drivers.gl import pages

SHAPE = 1080, 1920, 4


@pytest.mark.parametrize("keep", [lambda a: a, lambda a: a[5:, ::2].T, lambda a: a.view(np.uint8), memoryview])
def test_a_picture_that_is_still_seen_is_never_written_over(keep):
    first = pages.empty(SHAPE, np.float32)
    first[...], address = 1, first.ctypes.data
    seen = keep(first)
    before = np.array(seen)
    del first
    (second := pages.empty(SHAPE, np.float32))[...] = 2
    assert np.array_equal(seen, before)
    del seen
    assert pages.empty(SHAPE, np.int32).ctypes.data == address != second.ctypes.data
