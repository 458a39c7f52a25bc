"""EGL_ANGLE_webgpu_texture_client_buffer."""

from dataclasses import replace

from ..errors import listed
from ..formats import layout as L
from ..formats.gl import SIZED, STORAGE, named_layout, widened
from ..tokens import EGL, GL
from . import front_end, override
from .fields import DEVICE, DISPLAY, LEVELS, SAMPLES, Flags
from .mistakes import context_given, other_device
from .override import OVERRIDE
from .rules import UNDEFINED, Path, Refusal, Request, View, plain_view, rule

TEXT = "EGL_ANGLE_webgpu_texture_client_buffer, sections 2.5.1 and 3.5.3"
SOURCE = "derived from ANGLE, DisplayWgpu.cpp: getFormatForImportedTexture"
TOKEN, TYPE = EGL.WEBGPU_TEXTURE_ANGLE, EGL.TEXTURE_TYPE_ANGLE

TO_SAMPLE, TO_DRAW = ("TEXTURE_BINDING", "COPY_DST"), ("RENDER_ATTACHMENT", "COPY_SRC")
# Where ANGLE's table stores a sized format in another layout than its own, or in none.
_STORED_AS: dict[int, L.Layout | None] = {
    **dict.fromkeys((GL.RGB565, GL.RGBA4, GL.RGB5_A1), L.RGBA8),
    **dict.fromkeys((GL.RGB16_EXT, GL.RGB16UI, GL.RGB32UI, GL.RGB32F, GL.RGB10_A2UI)),
    GL.ALPHA8_EXT: L.R8,
}
_UNMAPPED = {"bgra8unorm-srgb": "rgba8unorm-srgb"}  # and what to use
_UNMAPPED |= dict.fromkeys(("depth24plus", "depth32float-stencil8"), "depth24plus-stencil8")
# Types that glTexImage2D converts to a sized format, beside the one that it is stored in.
_OTHER_TYPES: dict[int, tuple[int, ...]] = {
    GL.HALF_FLOAT: (GL.FLOAT,),
    GL.UNSIGNED_INT_10F_11F_11F_REV: (GL.HALF_FLOAT, GL.FLOAT),
    GL.UNSIGNED_INT_5_9_9_9_REV: (GL.HALF_FLOAT, GL.FLOAT),
}


def usages(layout: L.Layout) -> tuple[str, ...]:
    """All that core WebGPU lets a texture of this layout be used for."""
    renderable = layout.kind != "shared" and (layout.kind, layout.bits) != ("snorm", 8)
    return (*TO_SAMPLE, *(TO_DRAW if renderable else TO_DRAW[1:]))


USAGE = Flags(
    "usage",
    "Usage",
    "The WGPUTextureDescriptor's usage. Without it, all that GL needs and the format allows.",
    lambda buffer, use: TO_SAMPLE if buffer.format.unmodelled else usages(buffer.planes[0].layout),
    {"COPY_SRC": 1, "COPY_DST": 2, "TEXTURE_BINDING": 4, "STORAGE_BINDING": 8, "RENDER_ATTACHMENT": 0x10},
    "WGPUTextureUsage_",
)


@rule(TEXT)
def no_context(request: Request) -> Refusal | None:
    return context_given(request, EGL.BAD_PARAMETER)


@rule(TEXT)
def same_device(request: Request) -> Refusal | None:
    return other_device(request, UNDEFINED, EGL.WEBGPU_DEVICE_ANGLE)


def _asked(request: Request) -> L.Layout | None:
    return named_layout(request.get(OVERRIDE), request.get(TYPE))


@rule(TEXT)
def override_is_a_format(request: Request) -> Refusal | None:
    if OVERRIDE not in request and TYPE not in request:
        return None
    if asked := _asked(request):
        own = STORAGE[asked].type
        if request.get(TYPE, own) in (own, *_OTHER_TYPES.get(own, ())):
            return None
    problem = "is no texture format: an unsized format needs a type, and a type must suit its format"
    return override.refusal(request, EGL.BAD_PARAMETER, problem, TYPE)


@rule(f"{TEXT}; what is valid follows WebGPU's view formats")
def override_is_a_reinterpretation(request: Request) -> Refusal | None:
    held, asked = request.buffer.planes[0].layout, _asked(request)
    views = {held.read_as("unorm"), held.read_as("srgb")} if held.read_as("unorm") in (L.RGBA8, L.BGRA8) else set()
    if (
        asked is None
        or request.buffer.format.unmodelled
        or widened(asked) == held
        or (held.kind in ("unorm", "srgb") and widened(asked) in views)
    ):
        return None
    problem = f"is no reinterpretation of {request.buffer.format.name}: only sRGB or the use of alpha may differ"
    return override.refusal(request, EGL.BAD_PARAMETER, problem, TYPE)


@rule("derived from ANGLE, DisplayWgpu.cpp: generateConfigs")
def config_binds_nothing(request: Request) -> Refusal | None:
    if request.get(EGL.TEXTURE_FORMAT, EGL.NO_TEXTURE) == EGL.NO_TEXTURE:
        return None
    return Refusal(
        EGL.BAD_ATTRIBUTE,
        f"EGL_TEXTURE_FORMAT is {request.shown(EGL.TEXTURE_FORMAT)}, but the WebGPU back end's only config binds to "
        "no texture. Remove it and EGL_TEXTURE_TARGET, or use eglCreateImageKHR to sample.",
        dict.fromkeys(front_end.TEXTURE_2D),
    )


@rule(SOURCE)
def format_is_mapped(request: Request) -> Refusal | None:
    if not (better := _UNMAPPED.get(name := request.buffer.format.name)):
        return None
    reason = f"ANGLE's WebGPU back end has no GL format for {name}. Use {better}."
    return Refusal(EGL.BAD_PARAMETER, reason, {"format": better})


@rule(SOURCE)
def override_is_stored_alike(request: Request) -> Refusal | None:
    internal = request.get(OVERRIDE)  # here GL_NONE means no override
    if not internal or request.buffer.format.unmodelled:
        return None
    if internal not in SIZED:
        return override.refusal(request, EGL.BAD_PARAMETER, "is not a sized format, and ANGLE takes no type")
    if request.buffer.planes[0].layout == _STORED_AS.get(internal, widened(SIZED[internal])):
        return None
    return override.refusal(request, EGL.BAD_PARAMETER, f"ANGLE does not store as {request.buffer.format.name}")


def right_attributes(request: Request, rules: str, plane: int, slice: int) -> dict[int, int]:
    return dict(front_end.TEXTURE_2D) if (request.call, rules) == ("pbuffer", "spec") else {}


def _named(usages: list[str]) -> str:
    return listed((f"{usage} ({USAGE.prefix}{usage.title().replace('_', '')})" for usage in usages), "and")


def view(request: Request, rules: str) -> View:
    seen, asked = plain_view(request), _asked(request)
    if asked:
        seen = replace(seen, layout=seen.layout.read_as(asked.kind))
    if override.drops_alpha(seen.layout, asked):
        seen = replace(seen, opaque=True, written="rgb").noting(
            "The override has no alpha, so alpha is shown as 1. Whether ANGLE hides the stored alpha is not known."
        )
    if DEVICE.of(request.buffer) != "display":
        why = "ANGLE does not check the device at import, but WebGPU refuses each use of another device's texture."
        return replace(seen, cannot_sample=why, cannot_draw=why)
    if SAMPLES.of(request.buffer) > 1 and request.call == "image":
        return replace(seen, cannot_sample="A multisampled image cannot back a 2D texture. Resolve the texture first.")
    to_sample, to_draw = (TO_SAMPLE, TO_DRAW) if rules == "angle" else (TO_SAMPLE[:1], TO_DRAW[:1])
    if lacking := [usage for usage in to_sample if usage not in USAGE.of(request.buffer)]:
        seen = replace(seen, cannot_sample=f"GL cannot sample the texture: its usage lacks {_named(lacking)}.")
    if lacking := [usage for usage in to_draw if usage not in USAGE.of(request.buffer)]:
        seen = replace(seen, cannot_draw=f"GL cannot draw into the texture: its usage lacks {_named(lacking)}.")
    return seen


_SPEC = (
    front_end.display_has_the_extension,
    front_end.buffer_type_is(TOKEN, TEXT),
    same_device,
    override_is_a_format,
    override_is_a_reinterpretation,
)

PATH = Path(
    name="webgpu",
    title="WebGPU",
    default_format="rgba8unorm",
    backends=("webgpu",),
    buffer_types={"image": TOKEN, "pbuffer": TOKEN},
    spec={
        "image": (no_context, *_SPEC),
        "pbuffer": (front_end.config_exists, *_SPEC, *front_end.core_pbuffer(OVERRIDE, TYPE)),
    },
    angle={
        "image": (*front_end.angle_image(TOKEN), format_is_mapped, override_is_stored_alike),
        "pbuffer": (*front_end.angle_pbuffer(TOKEN), config_binds_nothing, format_is_mapped, override_is_stored_alike),
    },
    right_attributes=right_attributes,
    view=view,
    fields=(USAGE, SAMPLES, LEVELS, DEVICE, DISPLAY),
)
