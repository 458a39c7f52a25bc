"""Real wgpu textures. No shipped ANGLE can share memory with them, so their contents are copied across."""

import re
import sys
from functools import cache
from typing import Any

import numpy as np

from .. import limits
from ..errors import BadInput, NotModelled, ShaderError, Unavailable, brief
from ..formats import codec
from ..formats.buffer import Buffer, Description, Size, planes_of
from ..formats.codec import Array
from ..formats.names import equivalent, find_format
from ..paths.fields import DEVICE, SAMPLES
from ..paths.webgpu import TO_DRAW, USAGE
from ..sources.kinds import Loaded, Raw
from .base import Memory
from .thread import quietly, serialised

_FEATURES = ("texture-format16bit-norm", "rg11b10ufloat-renderable")
_VERTEX = """
struct Corner { @builtin(position) position: vec4f, @location(0) uv: vec2f }
@vertex fn main(@builtin(vertex_index) i: u32) -> Corner {
    let uv = vec2f(f32(i & 1u), f32(i >> 1u)) * 2.0;
    return Corner(vec4f(uv.x * 2.0 - 1.0, 1.0 - uv.y * 2.0, 0.0, 1.0), uv);
}
"""


@cache
def _device_or_reason(which: str) -> Any:
    try:
        with quietly():
            import wgpu

            level = wgpu.logger.level
            wgpu.logger.setLevel("CRITICAL")
            try:
                adapter = wgpu.gpu.request_adapter_sync()
                return adapter.request_device_sync(required_features=[f for f in _FEATURES if f in adapter.features])
            finally:
                wgpu.logger.setLevel(level)
    except Exception as error:  # a missing package, a library that does not load, or no adapter
        return f"wgpu has no adapter here ({_gist(error)})."


def _gist(error: Exception) -> str:
    return " ".join(str(error).split())[-200:] or type(error).__name__


@serialised
def device(which: str = "display") -> Any:
    """The display's device, or a second one."""
    if isinstance(found := _device_or_reason(which), str):
        raise Unavailable(found)
    return found


def _create(owner: Any, format: str, size: Size, usage: tuple[str, ...]) -> Any:
    import wgpu

    try:
        return owner.create_texture(size=(*size, 1), format=format, usage="|".join(set(usage)))
    except (wgpu.GPUError, ValueError, KeyError) as error:
        raise Unavailable(f"wgpu cannot create a {size[0]}x{size[1]} {format} texture here ({_gist(error)}).") from None


@cache
def _check_copies(format: str) -> None:
    """On OpenGL, wgpu reads some formats back wrongly, and says nothing."""
    row = find_format("webgpu", format)
    description = Description(row, planes_of(row, (2, 1)), fields={"usage": ("COPY_DST", "COPY_SRC")})
    known = bytes([0x9A, 0x41, 0x23, 0xB4] * 8)[: description.planes[0].row]  # negative where a format has a sign
    memory = WgpuMemory(_create(device(), format, (2, 1), USAGE.of(description)), None, description)
    try:
        memory.write(Buffer.of_rows(description, [np.frombuffer(known, np.uint8)]))
        if memory.read().tight() != (known,):
            raise Unavailable(f"wgpu's OpenGL back end does not read {format} back exactly.")
    finally:
        memory.close()


def _can_copy(owner: Any, format: str) -> None:
    if owner.adapter.info["backend_type"].startswith("OpenGL"):
        _check_copies(format)


def allocate(buffer: Buffer, own: Any = None) -> "WgpuMemory":
    description = buffer.description
    if SAMPLES.of(description) > 1:
        raise Unavailable("Nothing can be copied into or out of a multisampled one.")
    owner = device("other") if DEVICE.of(description) == "other" else own or device()
    _can_copy(owner, description.format.name)
    # Rendering needs features that vary, and the copies across do not need it.
    plain = ("TEXTURE_BINDING", "COPY_DST", "COPY_SRC")
    for usage in (*USAGE.of(description), *plain[1:]), plain:
        try:
            texture = _create(owner, description.format.name, description.size, usage)
            break
        except Unavailable:
            if usage is plain:
                raise
    memory = WgpuMemory(texture, None, description)
    memory.write(buffer)
    return memory


class WgpuMemory(Memory):
    fidelity = "bridged"

    def __init__(self, texture: Any, display_device: Any, description: Description | None = None) -> None:
        """Without `description`, the texture is the user's, and outlives this object."""
        self.native, self._owned = texture, description is not None
        self.description = description or _describe(texture, display_device)

    def _copy(self, usage: str) -> tuple[dict[str, Any], dict[str, int], tuple[int, ...]]:
        if not self._owned and usage not in USAGE.of(self.description):
            raise Unavailable(f"The contents cannot be copied across: the wgpu texture's usage lacks {usage}.")
        return {"texture": self.native}, {"bytes_per_row": self.description.planes[0].row}, (*self.description.size, 1)

    def read(self) -> Buffer:
        data = _checked(self.native._device.queue.read_texture, *self._copy("COPY_SRC"))
        return Buffer.of_rows(self.description, [np.frombuffer(data, np.uint8)])

    def write(self, buffer: Buffer) -> None:
        place, rows, size = self._copy("COPY_DST")
        queue = self.native._device.queue
        _checked(queue.write_texture, place, np.ascontiguousarray(buffer.rows(0)), rows, size)
        queue.submit([])  # or the staging memory piles up

    def close(self) -> None:
        if self._owned:
            self.native.destroy()
        self.native = None


def _checked(copy: Any, *arguments: Any) -> Any:
    import wgpu

    try:
        return copy(*arguments)
    except wgpu.GPUError as error:
        raise Unavailable(f"wgpu refuses to copy the texture: {_gist(error)}") from None


def _describe(texture: Any, display_device: Any) -> Description:
    import wgpu

    if not isinstance(texture, wgpu.GPUTexture):
        raise BadInput(f"A WebGPU display takes a wgpu.GPUTexture, not {brief(texture)}.")
    if texture.sample_count != 1 or texture.dimension != "2d":
        raise NotModelled("Only single-sampled 2D textures are modelled. This is not an EGL error.")
    format, size = find_format("webgpu", str(texture.format)), (texture.width, texture.height)
    limits.check_size(*size)
    _can_copy(texture._device, format.name)
    if format.unmodelled:
        raise NotModelled(
            f"The {format.unmodelled} texels of {format.name} are not modelled. This is not an EGL error."
        )
    usage = USAGE.names(texture.usage)
    where = "display" if texture._device is display_device else "other"
    return Description(format, planes_of(format, size), fields={"usage": usage, "device": where})


def is_texture(given: object) -> bool:
    return isinstance(given, getattr(sys.modules.get("wgpu"), "GPUTexture", ()))


@serialised
def snapshot(texture: object, path: str) -> Loaded:
    """A texture's present contents, as a source."""
    buffer = WgpuMemory(texture, None).read()
    format = buffer.description.format
    if not equivalent(format, path):
        raise BadInput(f"The wgpu texture is {format.name}, and {path} has no format with those bytes.")
    return Loaded(Raw(buffer.tight(), "wgpu texture"), equivalent(format, path), buffer.description.size)


@serialised
def render(code: str, size: Size) -> Array:
    """The float picture that a WGSL fragment shader draws."""
    owner = device()
    import wgpu

    try:
        texture = _create(owner, "rgba32float", size, TO_DRAW)
    except Unavailable:  # on OpenGL
        texture = _create(owner, "rgba16float", size, TO_DRAW)
    try:
        pipeline, encoder = _pipeline(owner, code, texture.format), owner.create_command_encoder()
        target = {"view": texture.create_view(), "load_op": "clear", "store_op": "store", "clear_value": (0, 0, 0, 0)}
        drawing = encoder.begin_render_pass(color_attachments=[target])
        drawing.set_pipeline(pipeline)
        drawing.draw(3)
        drawing.end()
        owner.queue.submit([encoder.finish()])
        buffer = WgpuMemory(texture, owner).read()
        return codec.decode(buffer.whole(0).layout, buffer.texels(buffer.whole(0)))
    except wgpu.GPUError as error:
        raise ShaderError(f"wgpu cannot draw with the shader, whose only input may be uv:\n{error}") from None
    finally:
        texture.destroy()


def _pipeline(owner: Any, code: str, format: str) -> Any:
    import wgpu

    try:
        fragment = {"module": owner.create_shader_module(code=code), "targets": [{"format": format}]}
        vertex = {"module": owner.create_shader_module(code=_VERTEX)}
        return owner.create_render_pipeline(layout="auto", vertex=vertex, fragment=fragment)
    except (wgpu.GPUError, ValueError) as error:
        line = int(match[1]) if (match := re.search(r"wgsl:(\d+)", str(error))) else None
        where = f" at line {line}" if line else ""
        raise ShaderError(f"The WGSL shader does not compile{where}:\n{error}", line) from None
