"""What GL draws into a client buffer: a clear, the built-in scene, or the user's fragment shader."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .. import arguments, limits
from ..arguments import choose
from ..errors import BadInput, brief
from ..formats.buffer import Size
from ..formats.codec import Array
from ..formats.layout import Layout
from ..paths.rules import View

VIAS = ("texture", "surface")
SCENES = ("triangle",)
DrawingLike = Sequence[float] | str | Mapping[str, Sequence[float] | str]

# A triangle that points up in GL's y-up world, over red rising with x and green with y. Its edges are soft, so that
# no texel's colour hangs on a rounding.
SCENE_GLSL = """
vec4 scene(vec2 uv) {
    float inside = min(uv.y - 0.2, (0.85 - uv.y) * 0.4 - abs(uv.x - 0.4));
    return mix(vec4(uv, 0.25, 1.0), vec4(1.0), clamp(inside * 64.0, 0.0, 1.0));
}
"""


def scene_scale(layout: Layout) -> list[int]:
    """Integer formats get the scene in whole numbers up to 255."""
    return [min(top, 255) if layout.integer else 1 for top in layout.tops]


def scene(size: Size, layout: Layout) -> Array:
    u, v = np.meshgrid(*((np.arange(side, dtype=np.float32) + 0.5) / side for side in size))
    inside = np.clip(np.minimum(v - 0.2, (0.85 - v) * 0.4 - abs(u - 0.4)) * 64, 0, 1)[..., None]
    behind = np.dstack([u, v, np.full_like(u, 0.25), np.ones_like(u)])
    return (behind + (1 - behind) * inside) * np.array(scene_scale(layout), np.float32)


@dataclass(frozen=True)
class Drawing:
    """Exactly one of `clear`, `scene` and `shader` is set."""

    clear: tuple[float, ...] | None = None
    scene: str | None = None
    shader: str | None = None
    via: str = "texture"

    @classmethod
    def of(cls, given: object) -> "Drawing":
        """From a mapping as saved, a colour, a scene's name, or the text of a shader."""
        if isinstance(given, Drawing):
            return given
        if isinstance(given, str):
            given = {"shader": given} if "{" in given or "main" in given else {"scene": given}
        if not isinstance(given, Mapping):
            given = {"clear": given}
        arguments.only_known("part of draw", given, ("clear", "scene", "shader", "via"))
        via = choose("via", given.get("via", "texture"), VIAS)
        if len(given.keys() - {"via"}) != 1:
            raise BadInput("draw takes exactly one of clear, scene and shader.")
        if "scene" in given:
            return cls(scene=choose("scene", given["scene"], SCENES), via=via)
        if "clear" in given:
            return cls(clear=_colour(given["clear"]), via=via)
        if not isinstance(given["shader"], str):
            raise BadInput(f"A shader is GLSL text, not {brief(given['shader'])}.")
        limits.check_text("The shader", given["shader"])
        return cls(shader=given["shader"], via=via)

    def by_texture(self) -> "Drawing":
        return replace(self, via="texture")

    def calls(self) -> list[str]:
        if self.clear:
            return [f"glClearColor({', '.join(f'{part:g}' for part in self.clear)})", "glClear(GL_COLOR_BUFFER_BIT)"]
        return [
            f"glDrawArrays(GL_TRIANGLE_STRIP, 0, 4)  // draws {'the ' + self.scene if self.scene else 'your shader'}"
        ]

    def to_dict(self) -> dict[str, Sequence[float] | str]:
        parts = {**vars(self), "clear": self.clear and list(self.clear)}
        return {name: value for name, value in parts.items() if value is not None}


def _colour(given: object) -> tuple[float, ...]:
    parts = arguments.several(given)
    if len(parts) not in (3, 4) or not all(
        isinstance(part, int | float | np.integer | np.floating) and -3e38 < part < 3e38 for part in parts
    ):
        raise BadInput(f"A clear colour is three or four finite numbers, not {brief(given)}.")
    return (*map(float, parts), 1.0)[:4]


def as_applied(drawing: Drawing, view: View) -> Drawing:
    """A clear writes every channel: those that GL does not know of get 0, 0 and 1."""
    if not drawing.clear:
        return drawing
    colour = [
        part if name in view.written else float(name == "a") for name, part in zip("rgba", drawing.clear, strict=True)
    ]
    if view.clears_in_8_bits:
        colour = [round(min(max(part, 0), 1) * 255) / 255 for part in colour]
    return replace(drawing, clear=tuple(colour))
