"""Seeded Direct3D experiments, right and wrong, for comparing real ANGLE with the rules."""

import random

import numpy as np

import playground as pg
from playground.experiments.experiment import outcome_of
from playground.experiments.options import recipe_of
from playground.formats import codec

ATTRIBUTES = {
    "EGL_WIDTH": [-1, 0, 2, 99],
    "EGL_HEIGHT": [-3, 0, 3],
    "EGL_TEXTURE_FORMAT": ["EGL_NO_TEXTURE", "EGL_TEXTURE_RGB", "GL_RGBA", None],
    "EGL_TEXTURE_TARGET": ["EGL_NO_TEXTURE", "EGL_TEXTURE_RECTANGLE_ANGLE", "GL_TEXTURE_2D", None],
    "EGL_MIPMAP_TEXTURE": [0, 1, 7],
    "EGL_GL_COLORSPACE": ["EGL_GL_COLORSPACE_SRGB", "EGL_GL_COLORSPACE_LINEAR", 1],
    "EGL_TEXTURE_INTERNAL_FORMAT_ANGLE": [
        *[
            "GL_RGBA",
            "GL_BGRA_EXT",
            "GL_RGB",
            "GL_RED",
            "GL_RG",
            "GL_RGB10_A2",
            "GL_R16_EXT",
            "GL_RG16_EXT",
            "GL_RGBA8",
            "GL_NONE",
        ]
    ],
    "EGL_TEXTURE_TYPE_ANGLE": ["GL_UNSIGNED_BYTE"],
    "EGL_TEXTURE_OFFSET_X_ANGLE": [-2, -1, 0, 1, 2, 9],
    "EGL_TEXTURE_OFFSET_Y_ANGLE": [-9, -1, 0, 1, 2],
    "EGL_D3D11_TEXTURE_PLANE_ANGLE": [0, 1, 2],
    "EGL_D3D11_TEXTURE_ARRAY_SLICE_ANGLE": [-1, 0, 1, 2],
    "EGL_METAL_TEXTURE_ARRAY_SLICE_ANGLE": [0],
    "EGL_IOSURFACE_PLANE_ANGLE": [0],
    "EGL_IOSURFACE_USAGE_HINT_ANGLE": [0, 3, 4],
    "EGL_IMAGE_PRESERVED": [0, 1, 2],
    "EGL_GL_TEXTURE_LEVEL": [-1, 0, 1],
    "EGL_GL_TEXTURE_ZOFFSET": [0],
    "EGL_PROTECTED_CONTENT_EXT": [0],
    "EGL_LARGEST_PBUFFER": [1],
}
REFUSED = {
    "d3d11": ["B8G8R8X8_UNORM", "R16G16B16A16_UNORM", "R32_FLOAT", "R8G8B8A8_UINT", "B5G6R5_UNORM"],
    "d3d9": ["X8R8G8B8", "R5G6B5", "A8B8G8R8"],
}
SHADER = """
varying vec2 uv;
void main() {
    if (gl_FragCoord.x < 1.0) discard;
    gl_FragColor = vec4(uv.y, gl_FragCoord.x / 7.0, gl_FragCoord.y / 11.0, 0.35);
}"""
NOT_IN_WINE = ("NV12", "P010", "P016", "D3DFMT_R8G8B8")


def contents(rng, layout, texels):
    """Random bytes; for float formats, finite numbers inside and outside 0..1."""
    if layout.kind == "float" and not layout.packed:
        values = [rng.randint(-64, 256) / 64 for _ in range(texels * len(layout.channels))]
        return np.array(values, f"<f{layout.bits // 8}").tobytes()
    return rng.randbytes(texels * layout.size)


def experiment(seed):
    rng = random.Random(seed)
    path = rng.choice(["d3d11", "d3d11", "d3d11", "d3d9"])
    accepted = [row.name for row in pg.formats(path, "angle") if not row.name.endswith(NOT_IN_WINE)]
    options = {"size": (rng.randint(1, 6), rng.randint(1, 5)), "call": "image" if rng.random() < 0.2 else "pbuffer"}
    if path == "d3d11":
        options["layers"] = rng.choice([1, 1, 1, 2])
        options["usage"], options["bind"] = rng.choice(
            [(None, None)] * 12
            + [("DEFAULT", ["SHADER_RESOURCE"]), ("DEFAULT", ["RENDER_TARGET"]), ("DEFAULT", [])]
            + [("IMMUTABLE", ["SHADER_RESOURCE"]), ("STAGING", [])]
        )
    attributes = {}
    if options["call"] == "pbuffer":
        attributes = {"EGL_TEXTURE_FORMAT": "EGL_TEXTURE_RGBA", "EGL_TEXTURE_TARGET": "EGL_TEXTURE_2D"}
    keys = rng.sample(list(ATTRIBUTES), rng.choice([0, 0, 0, 1, 1, 2]))
    if rng.random() < 0.5:
        options["draw"] = rng.choice(
            [{"clear": [rng.random() * 1.4 - 0.2 for _ in "rgba"]}, {"scene": "triangle"}, {"shader": SHADER}]
        )
        if options["call"] == "pbuffer" and rng.random() < 0.5:
            options["draw"]["via"] = "surface"
            keys += ["EGL_TEXTURE_OFFSET_X_ANGLE", "EGL_TEXTURE_OFFSET_Y_ANGLE"] * rng.randint(0, 1)
    attributes |= {key: rng.choice(ATTRIBUTES[key]) for key in keys}
    pairs = [pair for pair in attributes.items() if pair[1] is not None]
    rng.shuffle(pairs)
    for name, value in ("device", "other"), ("filter", "default"), ("context", "none"), ("context", "passed"):
        if rng.random() < 0.03:
            options[name] = value
    if rng.random() < 0.02:
        options["buffer_type"] = rng.choice([0x33A3, 0x3484, 0x3454, 0x34A7])
    made = pg.Experiment(path, rng.choice(accepted if rng.random() < 0.92 else REFUSED[path]), rules="angle", **options)
    texels = made.size[0] * made.size[1] * made.layers
    return made.replace(source=contents(rng, recipe_of(made).format.planes[0], texels), attributes=pairs)


def differences(native, ours):
    """What differs between the two results. A drawn value may differ by one step of the format."""
    if native.error != ours.error:
        return f"error: {native.error} ({native.message}), not {ours.error}"
    if native.limit:
        return None
    layout = recipe_of(ours.experiment).format.planes[0]
    srgb = not ours.error and outcome_of(ours).job.plan.view.layout.kind == "srgb"
    drawn = bool(ours.experiment.draw)
    if layout.kind == "float":
        stored = [np.frombuffer(r.planes[0], f"<f{layout.bits // 8}").astype(float) for r in (native, ours)]
        step = 2**-10 * 1.5 if layout.bits == 16 else 1e-5
        close = np.allclose(*stored, rtol=0, atol=step * drawn)
    else:
        words = [np.frombuffer(r.planes[0], np.uint8).reshape(1, -1, layout.size) for r in (native, ours)]
        codes = [np.array(list(codec.unpack(layout, w).values()), int) for w in words]
        step = 1 / np.array(layout.tops) * (2.5 if srgb else 1)
        close = np.abs(codes[0] - codes[1]).max() <= drawn
    if not close:
        return f"bytes: {native.planes[0].hex()}, not {ours.planes[0].hex()}"
    if (native.pixels is None) != (ours.pixels is None):
        return f"pixels: {native.pixels}, not {ours.pixels}"
    if ours.pixels is not None and (abs(native.pixels - ours.pixels) > step * drawn + (0.002 if srgb else 1e-6)).any():
        return f"pixels: {native.pixels.tolist()}, not {ours.pixels.tolist()}"
    return None
