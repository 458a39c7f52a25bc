"""GL's internal formats: how a layout is uploaded, and which layout an internal format asks for."""

from typing import NamedTuple

from ..tokens import GL
from . import layout as L
from .layout import Kind, Layout, uniform


class Storage(NamedTuple):
    internal: GL
    format: GL
    type: GL


def _regular() -> dict[Layout, Storage]:
    families: list[tuple[Kind, str, dict[int, GL]]] = [
        ("unorm", "", {8: GL.UNSIGNED_BYTE, 16: GL.UNSIGNED_SHORT}),
        ("snorm", "_SNORM", {8: GL.BYTE, 16: GL.SHORT}),
        ("uint", "UI", {8: GL.UNSIGNED_BYTE, 16: GL.UNSIGNED_SHORT, 32: GL.UNSIGNED_INT}),
        ("sint", "I", {8: GL.BYTE, 16: GL.SHORT, 32: GL.INT}),
        ("float", "F", {16: GL.HALF_FLOAT, 32: GL.FLOAT}),
    ]
    return {
        uniform(kind, order.lower(), bits): Storage(
            GL[f"{order}{bits}{suffix}" + "_EXT" * (bits == 16 and kind.endswith("norm"))],
            GL[base + "_INTEGER" * kind.endswith("int")],
            type_,
        )
        for kind, suffix, types in families
        for bits, type_ in types.items()
        for order, base in (("R", "RED"), ("RG", "RG"), ("RGB", "RGB"), ("RGBA", "RGBA"))
    }


STORAGE = _regular() | {
    L.A8: Storage(GL.ALPHA8_EXT, GL.ALPHA, GL.UNSIGNED_BYTE),
    L.BGRA8: Storage(GL.BGRA8_EXT, GL.BGRA_EXT, GL.UNSIGNED_BYTE),
    L.R8.read_as("srgb"): Storage(GL.SR8_EXT, GL.RED, GL.UNSIGNED_BYTE),
    L.RG8.read_as("srgb"): Storage(GL.SRG8_EXT, GL.RG, GL.UNSIGNED_BYTE),
    uniform("srgb", "rgb", 8): Storage(GL.SRGB8, GL.RGB, GL.UNSIGNED_BYTE),
    L.RGBA8.read_as("srgb"): Storage(GL.SRGB8_ALPHA8, GL.RGBA, GL.UNSIGNED_BYTE),
    L.RGB10A2: Storage(GL.RGB10_A2, GL.RGBA, GL.UNSIGNED_INT_2_10_10_10_REV),
    L.RGB10A2.read_as("uint"): Storage(GL.RGB10_A2UI, GL.RGBA_INTEGER, GL.UNSIGNED_INT_2_10_10_10_REV),
    L.RG11B10F: Storage(GL.R11F_G11F_B10F, GL.RGB, GL.UNSIGNED_INT_10F_11F_11F_REV),
    L.RGB9E5: Storage(GL.RGB9_E5, GL.RGB, GL.UNSIGNED_INT_5_9_9_9_REV),
    L.B5G6R5: Storage(GL.RGB565, GL.RGB, GL.UNSIGNED_SHORT_5_6_5),
    L.ABGR4: Storage(GL.RGBA4, GL.RGBA, GL.UNSIGNED_SHORT_4_4_4_4),
    L.A1BGR5: Storage(GL.RGB5_A1, GL.RGBA, GL.UNSIGNED_SHORT_5_5_5_1),
}

SIZED: dict[int, Layout] = {storage.internal: layout for layout, storage in STORAGE.items()} | {
    GL.BGRA_EXT: L.BGRA8,  # ANGLE counts it as sized
    GL.RGBX8_ANGLE: uniform("unorm", "rgb", 8),
}
_UNSIZED: dict[tuple[int, int], Layout] = {
    (storage.format, storage.type): layout for layout, storage in STORAGE.items() if layout.kind != "srgb"
} | {
    (GL.SRGB_EXT, GL.UNSIGNED_BYTE): SIZED[GL.SRGB8],
    (GL.SRGB_ALPHA_EXT, GL.UNSIGNED_BYTE): SIZED[GL.SRGB8_ALPHA8],
}


def named_layout(internal: int, type_: int | None = None) -> Layout | None:
    """The layout that a sized format names, or an unsized one together with a type."""
    return SIZED.get(internal) or _UNSIZED.get((internal, type_ or 0))


def widened(layout: Layout) -> Layout:
    """How a GPU stores the layout: it has no three-channel formats, so those get an alpha channel."""
    return uniform(layout.kind, "rgba", layout.bits) if layout.order == "rgb" and not layout.packed else layout


def nearest(layout: Layout) -> Layout:
    """The layout itself, or the one with the same bits in the channel order that GL has."""
    if layout in STORAGE:
        return layout
    renamed = zip("rgba", layout.channels, strict=False)
    return Layout(layout.kind, tuple(channel._replace(name=name) for name, channel in renamed))
