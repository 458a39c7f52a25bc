"""EGL_ANGLE_d3d_texture_client_buffer and EGL_ANGLE_image_d3d11_texture on an ID3D11Texture2D."""

from dataclasses import replace

from ..errors import listed
from ..formats import configs
from ..formats import layout as L
from ..formats.buffer import Description
from ..formats.names import find_format
from ..tokens import EGL, GL
from . import direct3d, front_end, handles
from .direct3d import RESTRICTIONS, for_handles, for_pointers
from .fields import DEVICE, DISPLAY, LEVELS, SAMPLES, Choice, Flags
from .mistakes import slice_missing, unlisted_format, wrong_value
from .rules import Fix, Path, Refusal, Request, Rule, View, plain_view, rule

SOURCE = "ANGLE, Renderer11.cpp: getD3DTextureInfo"
PLANE, SLICE = EGL.D3D11_TEXTURE_PLANE_ANGLE, EGL.D3D11_TEXTURE_ARRAY_SLICE_ANGLE
OVERRIDE = EGL.TEXTURE_INTERNAL_FORMAT_ANGLE

USAGES = ("D3D11_USAGE_DEFAULT", "D3D11_USAGE_IMMUTABLE", "D3D11_USAGE_DYNAMIC", "D3D11_USAGE_STAGING")  # by number
SHADER_RESOURCE, RENDER_TARGET = "D3D11_BIND_SHADER_RESOURCE", "D3D11_BIND_RENDER_TARGET"
DEPTH_STENCIL = "D3D11_BIND_DEPTH_STENCIL"
SHARED, KEYED_MUTEX, NT_HANDLE = (f"D3D11_RESOURCE_MISC_SHARED{end}" for end in ("", "_KEYEDMUTEX", "_NTHANDLE"))


def _needed_bind_flags(buffer: Description, use: str) -> tuple[str, ...]:
    if kind := buffer.format.unmodelled:  # few of which can be a render target
        return (DEPTH_STENCIL if kind.startswith("depth") else SHADER_RESOURCE,)
    return (SHADER_RESOURCE,) if use == "image" and USAGE.of(buffer) != USAGES[0] else (SHADER_RESOURCE, RENDER_TARGET)


USAGE = Choice(
    "usage",
    "Usage",
    "The Usage of the D3D11_TEXTURE2D_DESC. Without it, D3D11_USAGE_DEFAULT.",
    lambda buffer, use: USAGES[0],
    {name: number for number, name in enumerate(USAGES)},
    "D3D11_USAGE_",
)
BIND = Flags(
    "bind",
    "Bind flags",
    "The BindFlags of the D3D11_TEXTURE2D_DESC. Without it, the flags that the import needs.",
    _needed_bind_flags,
    {
        SHADER_RESOURCE: 0x8,
        RENDER_TARGET: 0x20,
        DEPTH_STENCIL: 0x40,
        "D3D11_BIND_UNORDERED_ACCESS": 0x80,
        "D3D11_BIND_DECODER": 0x200,
        "D3D11_BIND_VIDEO_ENCODER": 0x400,
    },
    "D3D11_BIND_",
)
MISC = Flags(
    "misc",
    "Misc flags",
    "The MiscFlags of the D3D11_TEXTURE2D_DESC. Without it, MISC_SHARED for a share handle, and else none.",
    lambda buffer, use: (SHARED,) if use == "handle" else (),
    {
        "D3D11_RESOURCE_MISC_GENERATE_MIPS": 0x1,
        SHARED: 0x2,
        KEYED_MUTEX: 0x100,
        "D3D11_RESOURCE_MISC_GDI_COMPATIBLE": 0x200,
        NT_HANDLE: 0x800,
    },
    "D3D11_RESOURCE_MISC_",
)

_IN_THE_SPEC = """R8G8B8A8_UNORM R8G8B8A8_UNORM_SRGB B8G8R8A8_UNORM B8G8R8A8_UNORM_SRGB R16G16B16A16_FLOAT
    R32G32B32A32_FLOAT"""
_ADDED_SINCE = """R8G8B8A8_TYPELESS B8G8R8A8_TYPELESS R10G10B10A2_UNORM R8_UNORM R8G8_UNORM R16_UNORM R16G16_UNORM
    NV12 P010 P016"""
SPEC_FORMATS = [find_format("d3d11", name) for name in _IN_THE_SPEC.split()]
ANGLE_FORMATS = SPEC_FORMATS + [find_format("d3d11", name) for name in _ADDED_SINCE.split()]

# Each override, with the channels that GL then believes the texture has.
OVERRIDES: dict[int, str] = {
    GL.RGBA: "rgba",
    GL.BGRA_EXT: "rgba",
    GL.RGB: "rgb",
    GL.RED: "r",
    GL.RG: "rg",
    GL.RGB10_A2: "rgba",
    GL.R16_EXT: "r",
    GL.RG16_EXT: "rg",
}


@rule(RESTRICTIONS)
def usage_is_default(request: Request) -> Refusal | None:
    if USAGE.of(request.buffer) == USAGES[0]:
        return None
    reason = f"The texture's usage is {USAGE.of(request.buffer)}, but must be {USAGES[0]}."
    return Refusal(EGL.BAD_PARAMETER, reason, {"usage": USAGES[0]})


@rule(RESTRICTIONS)
def format_is_in_the_spec(request: Request) -> Refusal | None:
    return unlisted_format(request, SPEC_FORMATS, "the six Direct3D 11 formats of the spec")


@rule(SOURCE)
def format_is_in_angle(request: Request) -> Refusal | None:
    return unlisted_format(request, ANGLE_FORMATS, "the sixteen Direct3D 11 formats that ANGLE imports")


def _unshared(request: Request) -> tuple[str, Fix] | None:
    flags = MISC.of(request.buffer)
    if SHARED in flags or KEYED_MUTEX in flags:
        return None
    reason = f"The texture's MiscFlags lack {SHARED}, so it has no share handle, and ANGLE is given a null one."
    return reason + f" {NT_HANDLE} alone is not enough." * (NT_HANDLE in flags), {"misc": (*flags, SHARED)}


@rule(SOURCE)
def samples_are_the_configs(request: Request) -> Refusal | None:
    samples, config = SAMPLES.of(request.buffer), request.config
    if samples == max(config.samples, 1):
        return None
    reason = f"The texture's SampleDesc.Count is {samples}, but must equal the EGL_SAMPLES of {config}."
    usual: dict[int, int] = dict.fromkeys(configs.SIZES, 8)
    about_samples = EGL.SAMPLES, EGL.SAMPLE_BUFFERS, EGL.CONFIG_ID, EGL.BIND_TO_TEXTURE_RGB, EGL.BIND_TO_TEXTURE_RGBA
    wanted = configs.without(usual if request.wanted is None else request.wanted, *about_samples)
    wanted |= {EGL.SAMPLES: samples} if samples > 1 else {}
    found = any(max(first.samples, 1) == samples for first in configs.choose("d3d11", wanted)[:1])
    return Refusal(EGL.BAD_PARAMETER, reason, {"config": wanted} if found else {"samples": max(config.samples, 1)})


@rule(SOURCE)
def video_names_its_plane(request: Request) -> Refusal | None:
    if not request.buffer.format.yuv or request.get(PLANE, -1) in (0, 1):
        return None
    why = f": {request.buffer.format.name} is imported one plane at a time, luma or chroma"
    return wrong_value(request, PLANE, [0, 1], EGL.BAD_PARAMETER, why)


@rule(SOURCE)
def override_is_listed(request: Request) -> Refusal | None:
    if request.buffer.format.yuv or request.get(OVERRIDE, GL.RGBA) in OVERRIDES:
        return None
    refusal = wrong_value(request, OVERRIDE, list(OVERRIDES), EGL.BAD_PARAMETER, ", or be left out")
    return refusal._replace(fix={OVERRIDE: None})


@rule(f"derived from {SOURCE}")
def override_suits_the_type(request: Request) -> Refusal | None:
    if request.buffer.planes[0].layout != L.RGB10A2 or request.get(OVERRIDE) not in (GL.RED, GL.RG):
        return None
    return wrong_value(
        request, OVERRIDE, [GL.RGB10_A2, GL.RGBA, GL.RGB], EGL.BAD_PARAMETER, " for packed 10-bit texels"
    )


@rule(SOURCE)
def slice_exists(request: Request) -> Refusal | None:
    return slice_missing(request, SLICE, EGL.BAD_PARAMETER)


@rule("ANGLE, SwapChain11.cpp: resetOffscreenColorBuffer")
def pbuffer_is_a_render_target(request: Request) -> Refusal | None:
    if RENDER_TARGET in BIND.of(request.buffer):
        return None
    return Refusal(
        EGL.BAD_SURFACE,
        f"The texture's bind flags lack {RENDER_TARGET}, which a pbuffer needs even if you only sample it. "
        + ("Add the flag." if request.by_handle else "Add the flag, or import with eglCreateImageKHR."),
        {"bind": (*BIND.of(request.buffer), SHADER_RESOURCE, RENDER_TARGET), "usage": None},
    )


def right_attributes(request: Request, rules: str, plane: int, slice: int) -> dict[int, int]:
    attributes = direct3d.right_attributes(request)
    if request.buffer.format.yuv and not request.by_handle:
        attributes[PLANE] = plane
    if slice:
        attributes[SLICE] = slice
    return attributes


def view(request: Request, rules: str) -> View:
    buffer = request.buffer
    seen = plain_view(
        request, request.get(PLANE) if buffer.format.yuv and not request.by_handle else 0, request.get(SLICE)
    ).noting(*_illegal(buffer))
    if rules == "angle" and SHADER_RESOURCE not in BIND.of(buffer):
        seen = replace(seen, cannot_sample=f"GL cannot use it as a texture: its bind flags lack {SHADER_RESOURCE}.")
    if KEYED_MUTEX in MISC.of(buffer):
        seen = seen.noting("With a keyed mutex, GL reads and draws nothing until you have called AcquireSync.")
    if request.by_handle and NT_HANDLE in MISC.of(buffer):
        seen = seen.noting("An NT handle comes from CreateSharedHandle. GetSharedHandle fails on this texture.")
    if request.get(EGL.TEXTURE_FORMAT) == EGL.TEXTURE_RGB and "a" in seen.layout.order:
        seen = seen.noting("EGL_TEXTURE_RGB does not force alpha to 1: the stored alpha is sampled.")
    if request.call == "image":
        return _image_view(request, seen)
    if request.get(EGL.GL_COLORSPACE) == EGL.GL_COLORSPACE_SRGB:
        seen = replace(seen, layout=seen.layout.read_as("srgb"))
    offset = request.get(EGL.TEXTURE_OFFSET_X_ANGLE), request.get(EGL.TEXTURE_OFFSET_Y_ANGLE)
    return direct3d.noting_ignored(replace(seen, offset=offset), request, OVERRIDE)


def _image_view(request: Request, seen: View) -> View:
    if OVERRIDE in request and not request.buffer.format.yuv:
        seen = replace(seen, written=OVERRIDES[request[OVERRIDE]]).noting(
            "An override changes the format that GL reports and the channels that it draws into. Shaders still sample "
            "every channel as it is stored, alpha too."
        )
    if RENDER_TARGET not in BIND.of(request.buffer):
        seen = replace(seen, cannot_draw=f"GL cannot draw into the image: the texture lacks {RENDER_TARGET}.")
    if SAMPLES.of(request.buffer) > 1:
        seen = replace(seen, cannot_sample="A multisampled image cannot back a 2D texture. Resolve the texture first.")
    return seen


def _illegal(buffer: Description) -> list[str]:
    """Notes on a texture that ANGLE would take, if Direct3D would create it."""
    faults = []
    if buffer.format.yuv and any(side % 2 for side in buffer.size):
        faults.append("a video texture with an odd side")
    forbidden = [flag for flag in BIND.of(buffer) if flag != SHADER_RESOURCE or USAGE.of(buffer) == USAGES[3]]
    if USAGE.of(buffer) != USAGES[0] and forbidden:
        faults.append(f"a {USAGE.of(buffer)} texture with {listed(forbidden)}")
    levels, flags = LEVELS.of(buffer), MISC.of(buffer)
    if levels > max(buffer.size).bit_length():
        faults.append("a {}x{} texture with {} mip levels".format(*buffer.size, levels))
    if levels != 1 and SAMPLES.of(buffer) > 1:
        faults.append("a multisampled texture with mip levels")
    if SHARED in flags and KEYED_MUTEX in flags:
        faults.append(f"a texture with both {SHARED} and {KEYED_MUTEX}")
    return [f"Direct3D itself does not create {fault}." for fault in faults]


_OPENS, HANDLE_SOURCE = handles.opens(_unshared), "ANGLE, Renderer11.cpp: validateShareHandle"
_POINTER = Rule(handles.pointer_is_no_handle, SOURCE), Rule(direct3d.same_device, SOURCE)
_TEXTURE = (
    video_names_its_plane,
    format_is_in_angle,
    override_is_listed,
    override_suits_the_type,
    slice_exists,
)

PATH = Path(
    name="d3d11",
    title="Direct3D 11",
    default_format="DXGI_FORMAT_B8G8R8A8_UNORM",
    backends=("d3d11",),
    buffer_types={"pbuffer": EGL.D3D_TEXTURE_ANGLE, "image": EGL.D3D11_TEXTURE_ANGLE},
    spec=direct3d.spec(Rule(_OPENS, handles.TEXT), usage_is_default, format_is_in_the_spec),
    angle={
        "pbuffer": (
            *direct3d.ANGLE_PBUFFER,
            *for_handles(Rule(_OPENS, HANDLE_SOURCE), *handles.matches_config(HANDLE_SOURCE)),
            *for_pointers(*_POINTER, samples_are_the_configs, *_TEXTURE, direct3d.colorspace_only_if_typeless),
            pbuffer_is_a_render_target,
        ),
        "image": (*front_end.angle_image(EGL.D3D11_TEXTURE_ANGLE), *_POINTER, *_TEXTURE),
    },
    right_attributes=right_attributes,
    view=view,
    fields=(USAGE, BIND, MISC, SAMPLES, LEVELS, DEVICE, DISPLAY, handles.PASSED),
    plane_key=PLANE,
    slice_key=SLICE,
)
