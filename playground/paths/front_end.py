"""The checks that come before a path's own: EGL 1.4 for the rule set `spec`, ANGLE's front end for `angle`."""

from collections.abc import Collection
from dataclasses import replace
from typing import cast

from ..formats import configs
from ..tokens import EGL, name_of, value_of
from .fields import DISPLAY
from .mistakes import context_given, stray, wrong_value
from .rules import CALLS, UNDEFINED, Backend, Call, Refusal, Request, Rule, rule

EGL_14 = "EGL 1.4, sections 3.5.2 and 3.5.3"
PBUFFER = "ANGLE, validationEGL.cpp: ValidateCreatePbufferFromClientBuffer"
IMAGE = "ANGLE, validationEGL.cpp: ValidateCreateImage"

TEXTURE_2D: dict[int, int] = {EGL.TEXTURE_FORMAT: EGL.TEXTURE_RGBA, EGL.TEXTURE_TARGET: EGL.TEXTURE_2D}
CORE_KEYS = (EGL.TEXTURE_FORMAT, EGL.TEXTURE_TARGET, EGL.MIPMAP_TEXTURE)
SIZE_KEYS = (EGL.WIDTH, EGL.HEIGHT)
_TEXTURE_FORMATS = (EGL.TEXTURE_RGBA, EGL.TEXTURE_RGB, EGL.NO_TEXTURE)


@rule("EGL 1.4, section 3.4.1")
def config_exists(request: Request) -> Refusal | None:
    return None if request.chosen or request.wanted is None else no_config(request.backend, request.wanted)


def no_config(backend: str, wanted: configs.Wanted) -> Refusal:
    if (key := configs.invalid(backend, wanted)) is not None:
        reason = f"eglChooseConfig fails: on the {backend} back end it does not take {name_of(key)}"
        fix = {"config": configs.without(wanted, key)}
        return Refusal(EGL.BAD_ATTRIBUTE, f"{reason} with the value {value_of(key, wanted[key])}.", fix)
    key = configs.obstacle(backend, wanted)
    reason = "eglChooseConfig succeeds but finds no config, so the import is given none that is valid."
    if key is None:
        return Refusal(EGL.BAD_CONFIG, reason, {"config": None})
    reason += f" No config has {name_of(key)} {value_of(key, wanted[key])} together with the rest of the list."
    if wanted.get(EGL.RED_SIZE) == 16:
        floats = {**wanted, EGL.COLOR_COMPONENT_TYPE_EXT: EGL.COLOR_COMPONENT_TYPE_FLOAT_EXT}
        if configs.choose(backend, floats):
            return Refusal(EGL.BAD_CONFIG, f"{reason} Float configs have to be asked for.", {"config": floats})
    return Refusal(EGL.BAD_CONFIG, reason, {"config": configs.without(wanted, key)})


def right_texture(request: Request) -> dict[int, int]:
    """The attributes that let a pbuffer be bound, where its config lets it."""
    binds = request.config.binds
    return {EGL.TEXTURE_FORMAT: binds, EGL.TEXTURE_TARGET: EGL.TEXTURE_2D} if binds else {}


def buffer_type_is(token: EGL, origin: str, *others: EGL) -> Rule:
    @rule(origin)
    def check(request: Request) -> Refusal | None:
        if request.buffer_type in (token, *others):
            return None
        reason = f"{CALLS[request.call]} was given {name_of(request.buffer_type)}, but this buffer needs {token}."
        return Refusal(EGL.BAD_PARAMETER, reason, {"buffer_type": None})

    return check


def taken_for(token: EGL, kind: str, call: Call, origin: str) -> Rule:
    """A Metal display has two of the extensions, so the other one's token gets as far as using the pointer."""

    @rule(origin)
    def check(request: Request) -> Refusal:
        reason = (
            f"{token} tells ANGLE that the pointer is {kind}, which it is not. The Metal back end has that extension "
            f"too, so nothing stops it from using the pointer as one. Use {CALLS[call]}."
        )
        return Refusal(UNDEFINED, reason, {"call": call, "attributes": None, "buffer_type": None})

    return check


@rule("ANGLE, validationEGL.cpp and each back end's generateExtensions")
def display_has_the_extension(request: Request) -> Refusal | None:
    if (other := DISPLAY.of(request.buffer)) in ("its own", request.backend):
        return None
    if request.by_handle and other.startswith("d3d"):  # either can open the other's handle
        return None
    reason = f"The display was made with EGL_PLATFORM_ANGLE_TYPE_{other.upper()}_ANGLE, a back end that cannot import "
    reason += f"this texture. Ask for EGL_PLATFORM_ANGLE_TYPE_{request.backend.upper()}_ANGLE."
    if other == "opengl" and request.backend.startswith("d3d") and request.call == "pbuffer":
        reason += " Only on a driver with WGL_NV_DX_interop2 could it work as it is."
    return Refusal(_error_on(other, request), reason, {"display": "its own"})


def _error_on(display: str, request: Request) -> EGL | str:
    """The OpenGL back ends have no EGL_KHR_image. The others look at an image's attributes before its target."""
    if request.call == "pbuffer":
        return EGL.BAD_PARAMETER
    if display == "opengl":
        return EGL.BAD_DISPLAY
    refusal = image_attributes_are_valid.check(replace(request, backend=cast(Backend, display)))
    return refusal.error if refusal else EGL.BAD_PARAMETER


def no_such_call(origin: str) -> Rule:
    @rule(origin)
    def check(request: Request) -> Refusal:
        other = next(call for call in CALLS if call != request.call)
        return Refusal(
            EGL.BAD_PARAMETER,
            f"{CALLS[request.call]} does not take {name_of(request.buffer_type)} here. Use {CALLS[other]}.",
            {"call": other, "attributes": None, "buffer_type": None},
        )

    return check


def only_keys(keys: Collection[int]) -> Rule:
    @rule(EGL_14)
    def check(request: Request) -> Refusal | None:
        return next((stray(request, key, EGL.BAD_ATTRIBUTE) for key in request.attributes if key not in keys), None)

    return check


@rule(EGL_14)
def texture_values_are_known(request: Request) -> Refusal | None:
    for key, allowed in (EGL.TEXTURE_FORMAT, _TEXTURE_FORMATS), (EGL.TEXTURE_TARGET, (EGL.TEXTURE_2D, EGL.NO_TEXTURE)):
        if request.get(key, EGL.NO_TEXTURE) not in allowed:
            return wrong_value(request, key, allowed, EGL.BAD_ATTRIBUTE)
    return None


def _format_and_target_come_together(request: Request) -> Refusal | None:
    right = {
        EGL.TEXTURE_FORMAT: request.config.binds or EGL.TEXTURE_RGBA,
        EGL.TEXTURE_TARGET: configs.target(request.backend),
    }
    lacking = [key for key in right if request.get(key, EGL.NO_TEXTURE) == EGL.NO_TEXTURE]
    if len(lacking) != 1:
        return None
    other = next(key for key in right if key not in lacking)
    return wrong_value(request, lacking[0], [right[lacking[0]]], EGL.BAD_MATCH, f" when {other} asks for a texture")


def _config_binds_it(request: Request) -> Refusal | None:
    config, asked = request.config, request.get(EGL.TEXTURE_FORMAT, EGL.NO_TEXTURE)
    binds = EGL.TEXTURE_RGBA if request.backend == "webgpu" else config.binds  # its text lets a pbuffer be bound
    if asked in (binds, EGL.NO_TEXTURE):
        return None
    if binds:
        which = "the config" if request.wanted is None else config
        why = f": {which} binds to {binds.name.removeprefix('TEXTURE_')} textures only"
        return wrong_value(request, EGL.TEXTURE_FORMAT, [binds], EGL.BAD_ATTRIBUTE, why)
    reason = (
        f"EGL_TEXTURE_FORMAT is {request.shown(EGL.TEXTURE_FORMAT)}, but {config} is multisampled and binds to no "
        "texture. Remove it and EGL_TEXTURE_TARGET, or take EGL_SAMPLES out of the config's list."
    )
    return Refusal(EGL.BAD_ATTRIBUTE, reason, dict.fromkeys(TEXTURE_2D))


def core_pbuffer(*more_keys: int) -> tuple[Rule, ...]:
    """EGL 1.4's rules for a pbuffer whose size comes from the buffer, so that a size in the list is ignored."""
    return (
        only_keys((*CORE_KEYS, *SIZE_KEYS, *more_keys)),
        texture_values_are_known,
        Rule(_format_and_target_come_together, EGL_14),
        Rule(_config_binds_it, EGL_14),
    )


_PBUFFER_KEYS: dict[int, tuple[EGL, ...]] = {
    EGL.IOSURFACE_PLANE_ANGLE: (EGL.IOSURFACE_ANGLE,),
    EGL.TEXTURE_TYPE_ANGLE: (EGL.IOSURFACE_ANGLE,),
    EGL.TEXTURE_INTERNAL_FORMAT_ANGLE: (EGL.IOSURFACE_ANGLE, EGL.D3D_TEXTURE_ANGLE, EGL.WEBGPU_TEXTURE_ANGLE),
    EGL.GL_COLORSPACE: (EGL.D3D_TEXTURE_ANGLE,),
    EGL.TEXTURE_OFFSET_X_ANGLE: (EGL.D3D_TEXTURE_ANGLE,),
    EGL.TEXTURE_OFFSET_Y_ANGLE: (EGL.D3D_TEXTURE_ANGLE,),
}


def _pbuffer_attribute(request: Request, key: int, value: int) -> Refusal | None:
    targets = (configs.target(request.backend), EGL.NO_TEXTURE)
    match key:
        case EGL.WIDTH | EGL.HEIGHT if request.buffer_type == EGL.WEBGPU_TEXTURE_ANGLE:
            return stray(request, key, EGL.BAD_PARAMETER)
        case EGL.WIDTH | EGL.HEIGHT if value < 0:
            side = request.buffer.size[key == EGL.HEIGHT]
            return Refusal(EGL.BAD_PARAMETER, f"{name_of(key)} is {value}, but must not be negative.", {key: side})
        case EGL.TEXTURE_FORMAT if value not in _TEXTURE_FORMATS:
            return wrong_value(request, EGL.TEXTURE_FORMAT, _TEXTURE_FORMATS, EGL.BAD_ATTRIBUTE)
        case EGL.TEXTURE_TARGET if value == EGL.TEXTURE_RECTANGLE_ANGLE and request.buffer_type != EGL.IOSURFACE_ANGLE:
            why = ": only an IOSurface can be a rectangle texture"
            return wrong_value(request, EGL.TEXTURE_TARGET, targets, EGL.BAD_PARAMETER, why)
        case EGL.TEXTURE_TARGET if value not in (EGL.NO_TEXTURE, EGL.TEXTURE_2D, EGL.TEXTURE_RECTANGLE_ANGLE):
            return wrong_value(request, EGL.TEXTURE_TARGET, targets, EGL.BAD_ATTRIBUTE)
        case EGL.IOSURFACE_USAGE_HINT_ANGLE if value & ~3:
            reason = f"{name_of(key)} is {value}, but may hold only the read hint (1) and the write hint (2)."
            return Refusal(EGL.BAD_ATTRIBUTE, reason, {key: value & 3})
        case EGL.D3D11_TEXTURE_PLANE_ANGLE if request.backend == "d3d11":
            return None
    if key in (*CORE_KEYS, *SIZE_KEYS, EGL.IOSURFACE_USAGE_HINT_ANGLE):
        return None
    return None if request.buffer_type in _PBUFFER_KEYS.get(key, ()) else stray(request, key, EGL.BAD_ATTRIBUTE)


@rule(PBUFFER)
def pbuffer_attributes_are_valid(request: Request) -> Refusal | None:
    return next(filter(None, (_pbuffer_attribute(request, *pair) for pair in request.attributes.items())), None)


@rule(PBUFFER)
def colorspace_is_known(request: Request) -> Refusal | None:
    known = (EGL.GL_COLORSPACE_LINEAR, EGL.GL_COLORSPACE_SRGB)
    if request.get(EGL.GL_COLORSPACE, known[0]) in known:
        return None
    return wrong_value(request, EGL.GL_COLORSPACE, known, EGL.BAD_ATTRIBUTE)


config_binds_it = Rule(_config_binds_it, PBUFFER)


def angle_pbuffer(token: EGL, *others: EGL) -> tuple[Rule, ...]:
    return (
        config_exists,
        *[display_has_the_extension] * (token != EGL.IOSURFACE_ANGLE),  # whose back end is an argument of its own
        buffer_type_is(token, PBUFFER, *others),
        pbuffer_attributes_are_valid,
        colorspace_is_known,
        Rule(_format_and_target_come_together, PBUFFER),
    )


# An image attribute needs an extension, which these back ends have; the others answer with this error.
_IMAGE_KEYS: dict[int, tuple[tuple[str, ...], EGL]] = {
    EGL.TEXTURE_INTERNAL_FORMAT_ANGLE: (("d3d11", "metal", "vulkan", "webgpu"), EGL.BAD_PARAMETER),
    EGL.D3D11_TEXTURE_PLANE_ANGLE: (("d3d11",), EGL.BAD_ATTRIBUTE),
    EGL.D3D11_TEXTURE_ARRAY_SLICE_ANGLE: (("d3d11",), EGL.BAD_ATTRIBUTE),
    EGL.METAL_TEXTURE_ARRAY_SLICE_ANGLE: (("metal",), EGL.BAD_ATTRIBUTE),
    EGL.GL_COLORSPACE: (("vulkan",), EGL.BAD_PARAMETER),
    EGL.GL_TEXTURE_LEVEL: (("d3d11", "d3d9", "vulkan", "webgpu"), EGL.BAD_PARAMETER),
    EGL.GL_TEXTURE_ZOFFSET: (("vulkan",), EGL.BAD_PARAMETER),
    EGL.PROTECTED_CONTENT_EXT: ((), EGL.BAD_ATTRIBUTE),
}
_IMAGE_COLORSPACES = (EGL.GL_COLORSPACE_LINEAR, EGL.GL_COLORSPACE_SRGB, EGL.GL_COLORSPACE_DEFAULT_EXT)


@rule(IMAGE)
def image_attributes_are_valid(request: Request) -> Refusal | None:
    for key, value in request.attributes.items():
        backends, error = _IMAGE_KEYS.get(key, ((), EGL.BAD_PARAMETER))
        if key == EGL.IMAGE_PRESERVED:
            if value not in (0, 1):
                return Refusal(error, f"{name_of(key)} is {value}, but must be EGL_TRUE or EGL_FALSE.", {key: 1})
        elif request.backend not in backends or (key == EGL.GL_TEXTURE_LEVEL and value < 0):
            return stray(request, key, error)
        elif key == EGL.GL_COLORSPACE and value not in _IMAGE_COLORSPACES:
            return wrong_value(request, EGL.GL_COLORSPACE, _IMAGE_COLORSPACES, EGL.BAD_ATTRIBUTE)
    return None


@rule(IMAGE)
def image_takes_no_context(request: Request) -> Refusal | None:
    return context_given(request, EGL.BAD_CONTEXT)


@rule("ANGLE, validationEGL.cpp: ValidateCreateImageKHR")
def display_has_images(request: Request) -> Refusal | None:
    if request.backend != "cgl":
        return None
    reason = "The CGL back end has no EGL_KHR_image, so eglCreateImageKHR always fails. Use a pbuffer."
    return Refusal(EGL.BAD_DISPLAY, reason, {"call": "pbuffer", "attributes": None, "buffer_type": None})


def angle_image(token: EGL | None) -> tuple[Rule, ...]:
    """ANGLE looks at the attributes before the target. `token` is None where the buffer has no image target."""
    target = buffer_type_is(token, IMAGE) if token else no_such_call(IMAGE)
    return display_has_the_extension, image_attributes_are_valid, target, image_takes_no_context
