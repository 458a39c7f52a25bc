"""The macOS driver's own logic, against stand-ins for the frameworks."""

import copy
import importlib
import sys
from types import SimpleNamespace

import mac_stand_in as mac
import numpy as np
import pytest
from cases import holds, load

import playground as pg
from playground.drivers.gl import loader
from playground.drivers.thread import serialised
from playground.egl.state import State
from playground.running import choosing, steps

pytestmark = pytest.mark.host
MODULE = "playground.drivers.native.macos"


@pytest.fixture
def macos(gles, monkeypatch):
    for name in "IOSurface", "Metal", "objc":
        monkeypatch.setitem(sys.modules, name, getattr(mac, name))
    monkeypatch.delitem(sys.modules, MODULE, raising=False)
    module = importlib.import_module(MODULE)
    pg.run("iosurface", size=(1, 1), driver="gles")  # which gives the context the painter that its copies share

    def open_driver(name, path, backend, device=None):
        context = copy.copy(loader.context())
        context.library = mac.Angle(loader.context())
        return module.MacOS(path, backend, context)

    real = steps.open_driver
    monkeypatch.setattr(
        steps, "open_driver", lambda name, *rest: (open_driver if name == "native" else real)(name, *rest)
    )
    monkeypatch.setattr(choosing, "execute", steps.perform)
    yield SimpleNamespace(
        module=module, open=lambda path, backend: pg.Display(State(serialised(open_driver)("", path, backend), "angle"))
    )
    del sys.modules[MODULE]


def imitated(param):
    experiment, expect = param.values[0]["experiment"], param.values[0]["expect"]
    opaque = experiment["attributes"].get("EGL_TEXTURE_INTERNAL_FORMAT_ANGLE") == "GL_RGB"
    return experiment["path"] in ("iosurface", "metal") and not expect["error"] and not opaque


@pytest.mark.parametrize("case", list(filter(imitated, load("angle-tests"))))
def test_angles_own_cases_pass_through_the_driver(macos, case):
    result = pg.Experiment.from_dict(case["experiment"] | {"driver": "native"}).run()
    holds(result, case["expect"])


def test_planes_are_written_and_read_at_the_systems_pitch(macos):
    result = pg.run("iosurface", "420v", source=bytes(range(12)), size=(4, 2), plane=1, driver="native")
    assert (result.pitch, result.planes) == ((mac.PITCH, mac.PITCH), (bytes(range(8)), bytes(range(8, 12))))
    reference = result.experiment.replace(driver="reference").run()
    np.testing.assert_allclose(result.rgb, reference.rgb, atol=1e-5)
    assert not any(getattr(made, "locks", None) for made in mac.OBJECTS.values())


def test_another_device_is_used_where_there_is_one(macos, monkeypatch):
    result = pg.run("metal", device="other", driver="native")
    assert (result.error, result.message, result.predicted) == ("EGL_BAD_ATTRIBUTE", "Another device", True)
    monkeypatch.setattr(mac, "DEVICES", mac.DEVICES[:1])
    with pytest.raises(pg.Unavailable, match="one GPU"):
        pg.run("metal", device="other", driver="native")


def test_a_users_managed_texture_is_synchronised_before_it_is_read(macos):
    own = mac.Texture(mac.DEVICES[0], mac.Descriptor(10, 2, 1, False))
    own.gpu[...] = 7
    with macos.open("metal", "metal") as display:
        assert display.wrap(id(own)).read() == display.wrap(own).read() == (b"\x07\x07",)


def test_the_shared_cgl_context_is_made_from_the_query_and_angles_is_current_again(macos, monkeypatch):
    calls = []

    class OpenGL:
        def __getattr__(self, name):
            def call(*arguments):
                calls.append((name, *(getattr(argument, "value", None) for argument in arguments[:2])))
                if name in ("CGLCreateContext", "glGetIntegerv"):
                    arguments[-1]._obj.value = 0x5E
                return 0

            return call

    with macos.open("iosurface", "cgl") as display:
        monkeypatch.setattr(macos.module.ctypes, "CDLL", lambda path: OpenGL())
        pbuffer, texture = display.create_pbuffer(display.create_buffer(size=(1, 1))), display.create_texture("2d")
        texture._held.imported = pbuffer._held  # there are no rectangle textures here to bind it to
        with display.create_shared_context(display.query_device(0x3486), display.query_device(0x3485)) as shared:
            shared.sample(texture)
        texture._held.imported = None
    assert [call for call in calls if call[0].startswith("CGL")] == [
        ("CGLCreateContext", 0xF0, 0xC0),
        ("CGLSetCurrentContext", 0x5E),
        ("CGLSetCurrentContext", 0xC0),
        ("CGLDestroyContext", 0x5E),
    ]
    assert ("glBindTexture", 0x84F5, 0x5E) in calls
