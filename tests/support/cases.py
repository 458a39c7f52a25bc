"""The case files, and what it means for a case to hold."""

import json
from pathlib import Path

import numpy as np
import pytest

from playground.matrices.verifying import CASES


def load(*names):
    files = {
        file.stem: file for folder in (CASES, Path(__file__).parents[1] / "data") for file in folder.glob("*.json")
    }
    cases = {name: json.loads(files[name].read_text(encoding="utf-8")) for name in names}
    return [pytest.param(case, id=f"{name}-{i}") for name in names for i, case in enumerate(cases[name])]


ALL = load("d3d-recorded", "d3d-configs", "angle-tests", "pasted", "experiments-v1")


def holds(result, expect):
    assert result.error == expect["error"], result.reason
    if "pixels" in expect:
        np.testing.assert_allclose(result.pixels, expect["pixels"], rtol=0, atol=0.002)
    if "texel" in expect:
        assert np.abs(result.pixels - expect["texel"]).max() <= expect["tolerance"]
    if "stored" in expect:
        assert result.planes[expect["stored"]["plane"]].hex().startswith(expect["stored"]["hex"])
    for words in expect.get("mentions", ()):
        assert words in result.reason
