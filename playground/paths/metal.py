"""EGL_ANGLE_metal_texture_client_buffer."""

from dataclasses import replace

from ..formats import layout as L
from ..formats.buffer import Description
from ..formats.gl import STORAGE, named_layout, nearest, widened
from ..tokens import EGL, GL
from . import front_end, iosurface, override
from .fields import DEVICE, DISPLAY, LEVELS, SAMPLES, Choice, Flags
from .mistakes import context_given, other_device, slice_missing
from .override import OVERRIDE
from .rules import Path, Refusal, Request, View, only_if, plain_view, rule

TEXT = "EGL_ANGLE_metal_texture_client_buffer, section 2.5.1"
SOURCE = "ANGLE, ImageMtl.mm: ValidateClientBuffer"
SLICE = EGL.METAL_TEXTURE_ARRAY_SLICE_ANGLE

READ, TARGET = "MTLTextureUsageShaderRead", "MTLTextureUsageRenderTarget"
FLAT, ARRAY, CUBE = (f"MTLTextureType{kind}" for kind in ("2D", "2DArray", "Cube"))
_TYPES = ("1D", "1DArray", "2D", "2DArray", "2DMultisample", "Cube", "CubeArray", "3D", "2DMultisampleArray")
_UNKNOWN_TO_ANGLE = ("BGR5A1Unorm", "422", "X32_Stencil8", "X24_Stencil8", "_XR", "_XR_sRGB")  # the ends of names


def _plain_type(buffer: Description, use: str) -> str:
    return FLAT + "Multisample" * (SAMPLES.of(buffer) > 1) + "Array" * (buffer.layers > 1)


USAGE = Flags(
    "usage",
    "Usage",
    "The MTLTextureDescriptor's usage, where no flag at all allows every use. Without it, reading and drawing.",
    lambda buffer, use: (READ,) if buffer.planes[0].layout == L.A8 or buffer.format.unmodelled else (READ, TARGET),
    {READ: 1, "MTLTextureUsageShaderWrite": 2, TARGET: 4, "MTLTextureUsagePixelFormatView": 0x10},
    "MTLTextureUsage",
)
TYPE = Choice(
    "texture_type",
    "Texture type",
    "The MTLTextureDescriptor's textureType. Without it, the 2D type that the layers and samples need.",
    _plain_type,
    {f"MTLTextureType{kind}": number for number, kind in enumerate(_TYPES)},
    "MTLTextureType",
)

# GL's legacy formats, which the Metal back end keeps in these four-channel layouts.
_LEGACY: dict[int, tuple[L.Layout, ...]] = {
    GL.LUMINANCE: (L.RGBA8, L.RGBA32F),
    GL.LUMINANCE_ALPHA: (L.RGBA8, L.RGBA32F),
    GL.ALPHA: (L.RGBA32F,),
}


@rule(TEXT)
def no_context(request: Request) -> Refusal | None:
    return context_given(request, EGL.BAD_PARAMETER)


@rule(TEXT)
def same_device_in_the_spec(request: Request) -> Refusal | None:
    return other_device(request, EGL.BAD_PARAMETER, EGL.METAL_DEVICE_ANGLE)


@rule(SOURCE)
def same_device_in_angle(request: Request) -> Refusal | None:
    return other_device(request, EGL.BAD_ATTRIBUTE, EGL.METAL_DEVICE_ANGLE)


@rule(SOURCE)
def type_is_flat_or_a_cube(request: Request) -> Refusal | None:
    if (kind := TYPE.of(request.buffer)) in (FLAT, ARRAY, CUBE):
        return None
    reason = f"The texture's type is {kind}, but must be {FLAT}, {ARRAY} or {CUBE}."
    return Refusal(EGL.BAD_ATTRIBUTE, reason, {"texture_type": None, "samples": 1})


@rule(SOURCE)
def format_is_known(request: Request) -> Refusal | None:
    if not (name := request.buffer.format.name).endswith(_UNKNOWN_TO_ANGLE):
        return None
    better = "MTLPixelFormatRGBA16Float" if "XR" in name else "MTLPixelFormatBGRA8Unorm"
    return Refusal(EGL.BAD_ATTRIBUTE, f"ANGLE has no GL format for {name}. Use {better}.", {"format": better})


def _asked(request: Request) -> L.Layout | None:
    """The override's layout. An unsized one takes its type from the texture."""
    return named_layout(request[OVERRIDE], STORAGE[nearest(request.buffer.planes[0].layout)].type)


@rule(f"derived from {SOURCE}")
def override_is_stored_alike(request: Request) -> Refusal | None:
    held = request.buffer.planes[0].layout
    if request.buffer.format.unmodelled or OVERRIDE not in request or held in _LEGACY.get(request[OVERRIDE], ()):
        return None
    if (asked := _asked(request)) and widened(asked) == held:
        return None
    problem = f"ANGLE does not store as {request.buffer.format.name}" if asked else "names no format for this texture"
    return override.refusal(request, EGL.BAD_ATTRIBUTE, problem)


@rule(SOURCE)
def slice_exists(request: Request) -> Refusal | None:
    if request.get(SLICE) and request.buffer.layers > 1 and TYPE.of(request.buffer) != ARRAY:
        reason = f"{SLICE} is {request[SLICE]}, but only a texture of {ARRAY} has slices."
        return Refusal(EGL.BAD_ATTRIBUTE, reason, {"texture_type": None})
    return slice_missing(request, SLICE, EGL.BAD_ATTRIBUTE)


def right_attributes(request: Request, rules: str, plane: int, slice: int) -> dict[int, int]:
    return {SLICE: slice} if slice else {}


def _as_used(seen: View, buffer: Description) -> View:
    """ANGLE looks at neither the usage nor, after the import, the type."""
    usage, fate = USAGE.of(buffer), "ANGLE does not check this. Metal's validation stops the program if it is on."
    if TYPE.of(buffer) not in (FLAT, ARRAY):
        why = f"GL takes the image for a 2D texture, but it is of {TYPE.of(buffer)}. {fate}"
        return replace(seen, cannot_sample=why, cannot_draw=why, checked=False)
    if usage and READ not in usage:
        seen = replace(seen, cannot_sample=f"The texture's usage lacks {READ}. {fate}", checked=False)
    if usage and TARGET not in usage and seen.layout != L.A8:
        seen = replace(seen, cannot_draw=f"The texture's usage lacks {TARGET}. {fate}", checked=False)
    return seen


def view(request: Request, rules: str) -> View:
    if rules == "spec":
        ignored = ["The spec ignores all attributes; ANGLE does not."] if request.attributes else []
        return _as_used(plain_view(request), request.buffer).noting(*ignored)
    seen = _as_used(plain_view(request, layer=request.get(SLICE)), request.buffer)
    if seen.layout == L.A8:
        seen = replace(seen, cannot_draw=f"Metal cannot draw into {request.buffer.format.name}.")
    if OVERRIDE in request and override.drops_alpha(seen.layout, _asked(request)):
        return seen.noting("The override has no alpha, but ANGLE still samples the stored alpha, and draws into it.")
    return seen


_AS_IOSURFACE = front_end.taken_for(EGL.IOSURFACE_ANGLE, "an IOSurface", "image", front_end.PBUFFER)

PATH = Path(
    name="metal",
    title="Metal",
    default_format="MTLPixelFormatBGRA8Unorm",
    backends=("metal",),
    buffer_types={"image": EGL.METAL_TEXTURE_ANGLE},
    spec={
        "image": (
            front_end.display_has_the_extension,
            front_end.buffer_type_is(EGL.METAL_TEXTURE_ANGLE, TEXT),
            no_context,
            same_device_in_the_spec,
        ),
        "pbuffer": (front_end.no_such_call(TEXT),),
    },
    angle={
        "image": (
            *front_end.angle_image(EGL.METAL_TEXTURE_ANGLE),
            same_device_in_angle,
            type_is_flat_or_a_cube,
            format_is_known,
            override_is_stored_alike,
            slice_exists,
        ),
        "pbuffer": (
            *only_if(lambda request: request.buffer_type == EGL.IOSURFACE_ANGLE, *iosurface.FRONT_END, _AS_IOSURFACE),
            front_end.no_such_call(front_end.PBUFFER),
        ),
    },
    right_attributes=right_attributes,
    view=view,
    fields=(USAGE, TYPE, SAMPLES, LEVELS, DEVICE, DISPLAY),
    slice_key=SLICE,
)
