"""The call-by-call API: order, lifetimes, undefined contents and devices."""

import ctypes
import random
from contextlib import contextmanager

import numpy as np
import pytest

import playground as pg

RED_BLUE = bytes.fromhex("0000ffff ff0000ff")
TEXELS = [[[1, 0, 0, 1], [0, 0, 1, 1]]]
BGRA = {"iosurface": "BGRA", "d3d11": 87, "d3d9": 21, "metal": 80, "webgpu": "bgra8unorm"}


@contextmanager
def refused(error):
    with pytest.raises(pg.EGLError) as caught:
        yield
    assert caught.value.error == error


@pytest.fixture
def opened(driver):
    """Opens a display, with a red and a blue texel in a buffer and an empty texture."""
    displays = []

    def open(path="iosurface", **options):
        displays.append(display := pg.open_display(path, driver=driver, **options))
        return display, display.create_buffer(BGRA[path], source=RED_BLUE, size=(2, 1)), display.create_texture()

    yield open
    for display in displays:
        display.close()


@pytest.mark.parametrize("path", ["iosurface", "d3d11", "d3d9", "webgpu"])
def test_contents_are_undefined_while_bound(opened, path):
    display, buffer, texture = opened(path)
    pbuffer = display.create_pbuffer(buffer)
    pbuffer.bind(texture)
    assert texture.sample().tolist() == TEXELS
    with refused("undefined"):
        buffer.read()
    with refused("undefined"):
        buffer.write(bytes(8))
    texture.draw((0, 1, 0, 1))
    pbuffer.release()
    assert buffer.read() == (bytes.fromhex("00ff00ff" * 2),)
    assert texture.sample().tolist() == [[[0, 0, 0, 1]]]


@pytest.mark.parametrize("path", ["iosurface", "d3d11", "d3d9", "webgpu"])
def test_contents_are_undefined_while_current_except_for_an_iosurface(opened, path):
    display, buffer, _ = opened(path)
    display.make_current(display.create_pbuffer(buffer))
    display.draw((1, 1, 1, 1))
    if path != "iosurface":
        with refused("undefined"):
            buffer.read()
        display.make_current()
    assert buffer.read() == (b"\xff" * 8,)


def test_binding_twice_is_bad_access_and_releasing_twice_is_fine(opened):
    display, buffer, texture = opened()
    pbuffer = display.create_pbuffer(buffer)
    pbuffer.bind(texture)
    with refused("EGL_BAD_ACCESS"):
        pbuffer.bind(display.create_texture())
    pbuffer.release()
    pbuffer.release()
    assert buffer.read() == (RED_BLUE,)


def test_binding_onto_a_texture_releases_what_it_held(opened):
    display, buffer, texture = opened()
    display.create_pbuffer(buffer).bind(texture)
    display.create_pbuffer(display.create_buffer("L008", source=b"\xff", size=(1, 1))).bind(texture)
    assert (buffer.read(), texture.sample().tolist()) == ((RED_BLUE,), [[[1, 0, 0, 1]]])


def test_a_pbuffer_without_a_texture_format_neither_binds_nor_releases(opened):
    display, buffer, texture = opened("d3d11")
    pbuffer = display.create_pbuffer(buffer, {})
    with refused("EGL_BAD_MATCH"):
        pbuffer.bind(texture)
    with refused("EGL_BAD_MATCH"):
        pbuffer.release()


def test_without_a_context_bind_and_release_succeed_and_do_nothing(opened):
    display, buffer, texture = opened()
    pbuffer = display.create_pbuffer(buffer)
    display.make_current(context=False)
    pbuffer.bind(texture)
    assert buffer.read() == (RED_BLUE,)
    with refused("undefined"):
        texture.sample()
    display.make_current()
    pbuffer.bind(texture)
    display.make_current(context=False)
    pbuffer.release()
    with refused("undefined"):
        buffer.read()


def test_destroying_is_deferred_while_in_use_and_the_handle_is_dead_at_once(opened):
    display, buffer, texture = opened()
    with display.create_pbuffer(buffer) as pbuffer:
        pbuffer.bind(texture)
    buffer.destroy()
    assert texture.sample().tolist() == TEXELS
    for call in pbuffer.release, pbuffer.destroy, lambda: pbuffer.bind(texture), lambda: display.make_current(pbuffer):
        with refused("EGL_BAD_SURFACE"):
            call()
    with refused("EGL_BAD_PARAMETER"):
        display.create_pbuffer(buffer)
    texture.destroy()
    with refused("GL_INVALID_OPERATION"):
        texture.sample()
    assert display._state.labels == {}


@pytest.mark.parametrize("path", ["metal", "webgpu"])
def test_an_image_needs_a_valid_display_and_a_valid_buffer(opened, path):
    display, buffer, _ = opened(path)
    other, *_ = opened(path)
    with refused("EGL_BAD_PARAMETER"):
        other.create_image(buffer)
    with pytest.raises(pg.BadInput, match="ClientBuffer"):
        display.create_image(None)
    display.close()
    with refused("EGL_NOT_INITIALIZED"):
        display.create_image(buffer)


@pytest.mark.parametrize(
    ("path", "target"), [("metal", "2d"), ("webgpu", "2d"), ("webgpu", "external"), ("d3d11", "external")]
)
def test_an_image_shares_its_buffer_and_outlives_its_handle(opened, path, target):
    display, buffer, _ = opened(path, rules="angle")
    texture = display.create_texture(target)
    with display.create_image(buffer) as image:
        image.bind(texture)
    assert texture.sample().tolist() == TEXELS
    buffer.write(RED_BLUE[4:] + RED_BLUE[:4])
    assert texture.sample().tolist() == [TEXELS[0][::-1]]
    with refused("GL_INVALID_VALUE"):
        image.bind(texture)
    with refused("EGL_BAD_PARAMETER"):
        image.destroy()


def test_targets_that_a_back_end_lacks_and_drawing_where_gl_cannot(opened):
    display, _, texture = opened("metal", rules="angle")
    for target in "external", "rectangle":
        with refused("GL_INVALID_ENUM"):
            display.create_texture(target)
    for draw in texture.draw, display.draw:
        with refused("GL_INVALID_FRAMEBUFFER_OPERATION"):
            draw("triangle")


def test_gl_rgb_resets_alpha_once(opened):
    display, *_ = opened()
    buffer, texture = (
        display.create_buffer("GL_UNSIGNED_BYTE/GL_RGB", source=bytes(4), size=(1, 1)),
        display.create_texture(),
    )
    pbuffer, seen = display.create_pbuffer(buffer), []
    for _ in range(2):
        buffer.write(bytes(4))
        pbuffer.bind(texture)
        assert texture.sample()[0, 0, 3] == 1
        pbuffer.release()
        seen.append(buffer.read()[0][3])
    assert seen == [255, 0]


def test_vulkan_loses_what_is_drawn_to_the_surface(driver):
    draw = {"clear": [1, 1, 1, 1], "via": "surface"}
    result = pg.run(
        "iosurface", "BGRA", source=RED_BLUE, size=(2, 1), backend="vulkan", rules="angle", draw=draw, driver=driver
    )
    assert result.planes == (RED_BLUE,)
    assert "lost" in result.notes[0]


@pytest.mark.parametrize(
    ("backend", "target", "at"), [("metal", 0x305F, 0.75), ("vulkan", 0x305F, 0.75), ("cgl", 0x345B, 1.5)]
)
def test_the_config_names_the_target_and_a_rectangle_counts_texels(opened, backend, target, at):
    display, buffer, texture = opened(backend=backend)
    assert display.config_attribute("EGL_BIND_TO_TEXTURE_TARGET_ANGLE") == target
    display.create_pbuffer(buffer).bind(texture)
    assert [texture.lookup(s, 0.5).tolist() for s in (at / 3, at)] == TEXELS[0]
    assert texture.lookup(0.75, 0.5).tolist() == TEXELS[0][backend != "cgl"]
    with refused("EGL_BAD_ATTRIBUTE"):
        opened("d3d11")[0].config_attribute(0x348D)


def test_cgl_answers_both_attributes_under_both_names(opened):
    display, *_ = opened(backend="cgl")
    context, pixel_format, value = display.query_device(0x3485), display.query_device(0x3486), ctypes.c_void_p(1)
    assert context != pixel_format
    assert (
        display.query_device("EGL_CGL_CONTEXT_ANGLE") == display.query_device("EGL_CGLCONTEXT_DEVICE_ANGLE") == context
    )
    assert display.query_device("EGL_CGLPIXELFORMAT_DEVICE_ANGLE", value) == pixel_format
    assert value.value != 1


@pytest.mark.parametrize(
    ("path", "own"), [("iosurface", [0x34A6]), ("d3d11", [0x33A1]), ("d3d9", [0x33A0]), ("webgpu", [0x34F3, 0x34F4])]
)
def test_a_device_answers_only_its_own_attributes_and_leaves_the_value(opened, path, own):
    display, *_ = opened(path)
    assert all(display.query_device(attribute) is not None for attribute in own)
    for attribute in {0x3485, 0x3486, 0x34A6, 0x33A0, 0x33A1, 0x34F3, 0x3057} - set(own):
        value = ctypes.c_void_p(77)
        with refused("EGL_BAD_ATTRIBUTE"):
            display.query_device(attribute, value)
        assert value.value == 77


def test_a_context_made_from_the_cgl_objects_shares_textures(gles):
    with pg.open_display("iosurface", backend="cgl", driver="gles") as display:
        texture = display.create_texture()
        display.create_pbuffer(display.create_buffer("BGRA", source=RED_BLUE, size=(2, 1))).bind(texture)
        context, pixel_format = display.query_device(0x3485), display.query_device(0x3486)
        with pytest.raises(pg.BadInput, match="in that order"):
            display.create_shared_context(context, pixel_format)
        with display.create_shared_context(pixel_format, context) as second:
            assert second._held._context.handle != display._state.driver.context.handle
            assert second.sample(texture).tolist() == TEXELS
        assert texture.sample().tolist() == TEXELS


def test_own_gl_calls_draw_into_the_buffer_and_cannot_spoil_later_runs(gles):
    with pg.open_display("metal", driver="gles") as display:
        from OpenGL import GLES3 as gl

        buffer, texture = display.create_buffer("BGRA8Unorm", source=RED_BLUE, size=(2, 1)), display.create_texture()
        display.create_image(buffer).bind(texture)

        def clear_one_texel():
            framebuffer = gl.glGenFramebuffers(1)
            gl.glBindFramebuffer(gl.GL_FRAMEBUFFER, framebuffer)
            gl.glFramebufferTexture2D(gl.GL_FRAMEBUFFER, gl.GL_COLOR_ATTACHMENT0, gl.GL_TEXTURE_2D, texture.name, 0)
            gl.glEnable(gl.GL_SCISSOR_TEST)
            gl.glScissor(0, 0, 1, 1)
            gl.glClearColor(0, 1, 0, 1)
            gl.glClear(gl.GL_COLOR_BUFFER_BIT)
            gl.glDeleteFramebuffers(1, [framebuffer])

        display.call(clear_one_texel)
        assert buffer.read()[0].hex() == "00ff00ffff0000ff"
    assert pg.run("iosurface", "BGRA", source=RED_BLUE, size=(2, 1), driver="gles").pixels.tolist() == TEXELS


def test_a_result_lists_its_calls_with_names_for_numbers(driver):
    calls = pg.run("d3d11", attributes=[0x3080, 0x305E, 0x3081, 0x305F], draw=(0, 0, 0), driver=driver).calls
    names = [call.split("(")[0] for call in calls]
    steps = [
        "eglCreatePbufferFromClientBuffer",
        "eglBindTexImage",
        "glClear",
        "glReadPixels",
        "eglReleaseTexImage",
        "eglDestroySurface",
    ]
    assert [name for name in names if name in steps] == steps
    assert (
        "EGL_D3D_TEXTURE_ANGLE, buffer, config, {EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGBA, " in calls[names.index(steps[0])]
    )


def arbitrary_calls(seed, driver):
    """Yields what each of a random sequence of calls gives."""
    rng = random.Random(seed)
    path = rng.choice(list(BGRA))
    backend = rng.choice(["metal", "cgl", "vulkan"]) if path == "iosurface" else None
    formats = [
        BGRA[path],
        *{"iosurface": ["420v", "UNSIGNED_BYTE/RGB", "l10r"], "d3d11": ["NV12"], "metal": [73]}.get(path, []),
    ]
    with pg.open_display(path, backend=backend, rules=rng.choice(["spec", "angle"]), driver=driver) as display:
        made = {"buffer": [], "import": [], "texture": []}

        def any_(kind):
            return rng.choice(made[kind][-3:] or [None]) if rng.random() < 0.97 else rng.choice([None, *made["buffer"]])

        def colour():
            return [rng.choice([0, 1]) for _ in "rgba"]

        actions = [
            ("buffer", lambda: display.create_buffer(rng.choice(formats), size=rng.choice([(1, 1), (4, 2)]))),
            *[
                (
                    "import",
                    lambda: display.create_pbuffer(
                        any_("buffer"), rng.choice([None, None, {}]), plane=rng.choice([0, 0, 1])
                    ),
                )
            ]
            * 2,
            *[("import", lambda: display.create_image(any_("buffer"), context=rng.random() < 0.1))] * 2,
            (
                "texture",
                lambda: display.create_texture(
                    rng.choice([None, None, "external"]), filter=rng.choice(["nearest"] * 3 + ["default"])
                ),
            ),
            *[(None, lambda: rng.choice(made["import"][-3:]).bind(any_("texture")))] * 4,
            (None, lambda: getattr(rng.choice(made["import"][-3:]), "release", int)()),
            *[(None, lambda: rng.choice(made["texture"][-3:]).sample())] * 3,
            (None, lambda: rng.choice(made["texture"][-3:]).lookup(rng.random() * 2, rng.random())),
            *[(None, lambda: rng.choice(made["texture"][-3:]).draw(colour()))] * 2,
            (None, lambda: display.draw(colour())),
            (None, lambda: display.make_current(rng.choice([None, any_("import")]), context=rng.random() < 0.85)),
            (None, lambda: display.combine(any_("texture"), any_("texture"))),
            (None, lambda: rng.choice(made["buffer"][-3:]).read()),
            (
                None,
                lambda: (buffer := rng.choice(made["buffer"][-3:])).write(
                    np.full((*buffer.size[::-1], 4), rng.randrange(256), np.uint8)
                ),
            ),
            (None, lambda: rng.choice(made[rng.choice(list(made))]).destroy()),
        ]
        made["buffer"].append(actions[0][1]())
        made["texture"].append(display.create_texture())
        made["import"].append(
            (display.create_image if path in ("metal", "webgpu") else display.create_pbuffer)(
                display.create_buffer(size=(2, 2))
            )
        )
        for _ in range(120):
            kind, action = rng.choice(actions)
            try:
                answer = action()
            except pg.PlaygroundError as error:
                answer, kind = str(error), None
            if kind:
                made[kind].append(answer)
            yield repr(answer) if kind else answer
    assert display._state.labels == {}


@pytest.mark.parametrize("seed", range(60))
def test_arbitrary_calls_give_results_or_our_errors_and_gl_agrees_with_numpy(gles, seed):
    for real, reference in zip(arbitrary_calls(seed, "gles"), arbitrary_calls(seed, "reference"), strict=True):
        if isinstance(real, np.ndarray):
            # Drivers differ on the alpha of an incomplete integer texture.
            channels = 3 if real.dtype.kind == "u" and not reference[..., :3].any() else 4
            np.testing.assert_allclose(real[..., :channels], reference[..., :channels], atol=1e-5)
        else:
            assert real == reference
