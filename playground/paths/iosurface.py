"""EGL_ANGLE_iosurface_client_buffer."""

from dataclasses import replace

from ..errors import listed
from ..formats import configs
from ..formats import layout as L
from ..formats.buffer import Plane
from ..formats.gl import STORAGE
from ..formats.tables import IOSURFACE
from ..tokens import EGL, GL, GL_FORMATS, GL_TYPES
from . import front_end
from .fields import Choice
from .front_end import CORE_KEYS, PBUFFER
from .mistakes import wrong_value
from .rules import UNDEFINED, Fix, Path, Refusal, Request, Rule, View, only_if, rule

TEXT = "EGL_ANGLE_iosurface_client_buffer, section 3.5.3"
SOURCE = "ANGLE, IOSurfaceSurfaceMtl.mm, IOSurfaceSurfaceCGL.cpp and IOSurfaceSurfaceVkMac.mm: ValidateAttributes"

PLANE, TYPE, INTERNAL = EGL.IOSURFACE_PLANE_ANGLE, EGL.TEXTURE_TYPE_ANGLE, EGL.TEXTURE_INTERNAL_FORMAT_ANGLE
REQUIRED = (EGL.WIDTH, EGL.HEIGHT, PLANE, EGL.TEXTURE_TARGET, INTERNAL, EGL.TEXTURE_FORMAT, TYPE)

Pair = tuple[int, int]
_INTEGER, _OPAQUE, _RGBA = (GL.UNSIGNED_SHORT, GL.R16UI), (GL.UNSIGNED_BYTE, GL.RGB), (GL.UNSIGNED_BYTE, GL.RGBA)
LAYOUTS: dict[Pair, L.Layout] = {row.pair: row.planes[0] for row in IOSURFACE if row.pair} | {_INTEGER: L.R16UI}
# For the channel orders that GL has no name for, the row with the same bit widths.
_NEAR_ENOUGH: dict[str, Pair] = {
    "abgr": (GL.UNSIGNED_BYTE, GL.BGRA_EXT),
    "bgrx": (GL.UNSIGNED_INT_2_10_10_10_REV, GL.RGB10_A2),
    "zr": (GL.UNSIGNED_SHORT, GL.RED),
}


PASSED = Choice(
    "passed",
    "The call is given",
    "What the EGLClientBuffer argument holds. Without it, the IOSurface.",
    lambda buffer, use: "surface",
    dict.fromkeys(("surface", "null", "pixel buffer")),
)


@rule(PBUFFER)
def surface_is_not_null(request: Request) -> Refusal | None:
    reason = (
        "The buffer is null. CVPixelBufferGetIOSurface gives null unless the pixel buffer was created with "
        "kCVPixelBufferIOSurfacePropertiesKey among its attributes; an empty dictionary will do for its value."
    )
    return Refusal(EGL.BAD_PARAMETER, reason, {"passed": None}) if PASSED.of(request.buffer) == "null" else None


@rule(SOURCE)
def surface_is_no_pixel_buffer(request: Request) -> Refusal | None:
    reason = (
        "The call is given a CVPixelBufferRef, and uses it as an IOSurfaceRef. Pass CVPixelBufferGetIOSurface of it."
    )
    return Refusal(UNDEFINED, reason, {"passed": None}) if PASSED.of(request.buffer) == "pixel buffer" else None


def table(rules: str, backend: str) -> list[Pair]:
    absent = [_RGBA] if rules == "spec" else [_INTEGER] if backend == "metal" else [_INTEGER, _RGBA]
    return [pair for pair in LAYOUTS if pair not in absent]


def _plane(request: Request, index: int) -> Plane:
    planes = request.buffer.planes
    return planes[index if 0 <= index < len(planes) else 0]


def _natural_pair(plane: Plane) -> Pair:
    """The pair that says what the plane holds, though it may be in no table."""
    layout = plane.layout
    matches = (pair for pair, own in LAYOUTS.items() if own == layout and pair != _OPAQUE)
    if pair := next(matches, None) or _NEAR_ENOUGH.get(layout.order):
        return pair
    storage = STORAGE.get(layout, STORAGE[L.RGBA8])
    return storage.type, storage.format


def right_attributes(request: Request, rules: str, plane: int, slice: int) -> dict[int, int]:
    if request.call == "image":
        return {}
    chosen = _plane(request, plane)
    type_, internal = request.buffer.format.pair or _natural_pair(chosen)
    values = (chosen.width, chosen.height, plane, configs.target(request.backend), internal, EGL.TEXTURE_RGBA, type_)
    return dict(zip(REQUIRED, values, strict=True))


def _required_attributes_present(request: Request) -> Refusal | None:
    right = right_attributes(request, "spec", request.get(PLANE), 0)
    missing = [key for key in REQUIRED if key not in request]
    if not missing:
        return None
    reason = f"The list lacks {listed(missing, 'and')}. An IOSurface import needs all seven of its attributes."
    return Refusal(EGL.BAD_PARAMETER, reason, {key: right[key] for key in missing})


def _target_matches_config(request: Request) -> Refusal | None:
    target = configs.target(request.backend)
    if request.get(EGL.TEXTURE_TARGET) == target:
        return None
    why = f" on the {request.backend} back end. Ask eglGetConfigAttrib for EGL_BIND_TO_TEXTURE_TARGET_ANGLE"
    return wrong_value(request, EGL.TEXTURE_TARGET, [target], EGL.BAD_ATTRIBUTE, why)


def _texture_format_is_rgba(request: Request) -> Refusal | None:
    if request.get(EGL.TEXTURE_FORMAT) == EGL.TEXTURE_RGBA:
        return None
    why = ", whatever channels the surface has"
    return wrong_value(request, EGL.TEXTURE_FORMAT, [EGL.TEXTURE_RGBA], EGL.BAD_ATTRIBUTE, why)


def _plane_exists(request: Request) -> Refusal | None:
    plane, count = request[PLANE], len(request.buffer.planes)
    if 0 <= plane < count:
        return None
    reason = f"{PLANE} is {plane}, but this surface's last plane is {count - 1}."
    return Refusal(EGL.BAD_ATTRIBUTE, reason, {PLANE: 0})


def _size_fits_plane(request: Request) -> Refusal | None:
    plane = request.buffer.planes[request[PLANE]]
    for key, side in (EGL.WIDTH, plane.width), (EGL.HEIGHT, plane.height):
        if not 1 <= request[key] <= side:
            size = f"plane {request[PLANE]} is {plane.width}x{plane.height}"
            return Refusal(EGL.BAD_ATTRIBUTE, f"{key} is {request[key]}, but must be 1 to {side}: {size}.", {key: side})
    return None


def _better_pair(request: Request, pairs: list[Pair]) -> tuple[str, Fix]:
    """Advice and a fix: a pair of `pairs` that suits the plane."""
    plane = request.buffer.planes[request[PLANE]]
    if plane.layout == L.RGBA8 and _RGBA not in pairs:
        advice, format = "Use a 'BGRA' surface with GL_UNSIGNED_BYTE and GL_BGRA_EXT.", "BGRA"
        return advice, {INTERNAL: GL.BGRA_EXT, TYPE: GL.UNSIGNED_BYTE, "format": format}
    if _natural_pair(plane) not in pairs:
        advice = f"No row reads {plane.layout}; use an 'RGhA' surface with GL_HALF_FLOAT and GL_RGBA."
        return advice, {TYPE: GL.HALF_FLOAT, INTERNAL: GL.RGBA, "format": "RGhA"}
    better = dict(zip((TYPE, INTERNAL), _natural_pair(plane), strict=True))
    advice = f"This plane takes {better[TYPE]} with {better[INTERNAL]}."
    return advice, {key: value for key, value in better.items() if request[key] != value}


def _pair_refusal(request: Request, pairs: list[Pair], error: EGL, problem: str) -> Refusal:
    advice, fix = _better_pair(request, pairs)
    given = f"{TYPE} is {request.shown(TYPE)} and {INTERNAL} is {request.shown(INTERNAL)}"
    if any(request.shown(key).startswith("EGL_") for key in (TYPE, INTERNAL)):
        problem += " (an EGL name stands in place of a GL one)"
    return Refusal(error, f"{given}, {problem}. {advice}", fix)


@rule(TEXT)
def pair_is_made_of_gl_enums(request: Request) -> Refusal | None:
    if request[TYPE] in GL_TYPES and request[INTERNAL] in GL_FORMATS:
        return None
    problem = "but they must be a GL texture type and a GL internal format"
    return _pair_refusal(request, table("spec", request.backend), EGL.BAD_ATTRIBUTE, problem)


@rule("EGL_ANGLE_iosurface_client_buffer, table egl.iosurface.formats")
def pair_is_in_the_spec(request: Request) -> Refusal | None:
    pairs = table("spec", request.backend)
    if (request[TYPE], request[INTERNAL]) in pairs:
        return None
    return _pair_refusal(request, pairs, EGL.BAD_PARAMETER, "which is no row of the spec's table")


@rule(SOURCE)
def pair_is_in_angle(request: Request) -> Refusal | None:
    pairs = table("angle", request.backend)
    if (request[TYPE], request[INTERNAL]) in pairs:
        return None
    problem = f"which is no row of ANGLE's table for the {request.backend} back end"
    return _pair_refusal(request, pairs, EGL.BAD_ATTRIBUTE, problem)


@rule("ANGLE, IOSurfaceSurfaceVkMac.mm: ValidateAttributes")
def element_size_matches_on_vulkan(request: Request) -> Refusal | None:
    asked, held = LAYOUTS[request[TYPE], request[INTERNAL]].size, request.buffer.planes[request[PLANE]].layout.size
    if request.backend != "vulkan" or asked == held:
        return None
    problem = f"which means {asked}-byte texels, but the plane has {held}-byte elements"
    return _pair_refusal(request, table("angle", "vulkan"), EGL.BAD_ATTRIBUTE, problem)


@rule("derived from ANGLE, IOSurfaceSurfaceMtl.mm: the constructor")
def gl_rgb_knows_the_fourcc_on_metal(request: Request) -> Refusal | None:
    fourcc = request.buffer.format.fourcc
    if request.backend != "metal" or (request[TYPE], request[INTERNAL]) != _OPAQUE or fourcc in ("BGRA", "RGBA"):
        return None
    advice, fix = _better_pair(request, [pair for pair in table("angle", "metal") if pair != _OPAQUE])
    reason = f"{INTERNAL} is GL_RGB, for which the Metal back end finds no pixel format on a '{fourcc}' surface."
    return Refusal(UNDEFINED, f"{reason} {advice}", fix)


def view(request: Request, rules: str) -> View:
    pair, held = (request[TYPE], request[INTERNAL]), request.buffer.planes[request[PLANE]].layout
    backend = request.backend if rules == "angle" else "metal"  # which behaves as the text says
    size = request[EGL.WIDTH], request[EGL.HEIGHT]
    seen = View(LAYOUTS[pair], size, request[PLANE], target=request[EGL.TEXTURE_TARGET], copied=backend == "vulkan")
    if pair == _OPAQUE:
        seen = _opaque(seen, held, backend)
    if request.buffer.format.unmodelled:
        return seen
    if request.buffer.format.span != (0, 1):
        seen = seen.noting(
            "Black is stored as 384 and white as 895. GL samples the codes, so your shader must rescale."
        )
    if seen.layout.size != held.size:
        seen = seen.noting(
            f"The pair reads {seen.layout.size}-byte texels, but the plane has {held.size}-byte elements. The picture "
            "shows what those bytes look like, which macOS does not promise."
        )
    elif seen.layout not in (held, L.R16UI):
        note = f"The plane holds {held}, but GL reads it as {seen.layout}: ANGLE refuses no FourCC."
        if {held, seen.layout} == {L.BGRA8, L.RGBA8}:
            note += f" So red and blue are swapped. Use {GL(_natural_pair(request.buffer.planes[0])[1])}."
        seen = seen.noting(note)
    if request.backend == "metal":
        seen = _with_metals_demands(seen, request.buffer.planes[seen.plane].pitch)
    if EGL.IOSURFACE_USAGE_HINT_ANGLE in request:
        seen = seen.noting(_explain_hint(request[EGL.IOSURFACE_USAGE_HINT_ANGLE]))
    return seen


def _with_metals_demands(seen: View, pitch: int) -> View:
    """ANGLE's validation lets both through. The evidence is third parties' crash logs."""
    warnings, fate = [], "Metal is reported to abort the process on that, at the first bind."
    if (row := seen.size[0] * seen.layout.size) > pitch:
        warnings.append(f"A row of these texels takes {row} bytes, which overruns the pitch of {pitch}. {fate}")
    if pitch % 16:
        warnings.append(f"The pitch {pitch} is no multiple of 16. {fate} Round it up with IOSurfaceAlignProperty.")
    return replace(seen, aborts=bool(warnings)).noting(*warnings)


def _opaque(seen: View, held: L.Layout, backend: str) -> View:
    red_first = backend == "vulkan" or (backend == "metal" and held == L.RGBA8)
    seen = replace(seen, layout=L.RGBA8 if red_first else L.BGRA8, opaque=True, written="rgb")
    if backend == "vulkan":
        return seen.noting("ANGLE's Vulkan table reads GL_RGB as R, G, B, X, but its tests expect otherwise.")
    return replace(seen, resets_alpha=True).noting("GL_RGB samples alpha as 1, and overwrites the surface's alpha.")


def _explain_hint(hint: int) -> str:
    meaning = {0: "read and write, like 3", 1: "read only", 2: "write only", 3: "read and write"}
    return (
        f"The usage hint {hint} means {meaning.get(hint, 'nothing: only bits 1 and 2 are defined')}. "
        "It matters only on the iOS Simulator, and changes nothing here."
    )


def _has_metals_token(request: Request) -> bool:
    return (request.backend, request.buffer_type) == ("metal", EGL.METAL_TEXTURE_ANGLE)


_CONSTRAINTS = (_target_matches_config, _texture_format_is_rgba, _plane_exists, _size_fits_plane)
FRONT_END = (
    *front_end.angle_pbuffer(EGL.IOSURFACE_ANGLE),
    *(
        Rule(check, PBUFFER)
        for check in (_target_matches_config, _texture_format_is_rgba, _required_attributes_present)
    ),
)
_AS_METAL = front_end.taken_for(EGL.METAL_TEXTURE_ANGLE, "an MTLTexture", "pbuffer", front_end.IMAGE)

PATH = Path(
    name="iosurface",
    title="IOSurface",
    default_format="BGRA",
    backends=("metal", "cgl", "vulkan"),
    buffer_types={"pbuffer": EGL.IOSURFACE_ANGLE},
    spec={
        "pbuffer": (
            front_end.config_exists,
            front_end.buffer_type_is(EGL.IOSURFACE_ANGLE, TEXT),
            surface_is_not_null,
            surface_is_no_pixel_buffer,
            Rule(_required_attributes_present, TEXT),
            front_end.only_keys((*REQUIRED, *CORE_KEYS, EGL.IOSURFACE_USAGE_HINT_ANGLE)),
            *(Rule(check, TEXT) for check in _CONSTRAINTS),
            pair_is_made_of_gl_enums,
            pair_is_in_the_spec,
        ),
        "image": (front_end.no_such_call(TEXT),),
    },
    angle={
        "pbuffer": (
            surface_is_not_null,
            *FRONT_END,
            surface_is_no_pixel_buffer,
            Rule(_plane_exists, SOURCE),
            Rule(_size_fits_plane, SOURCE),
            pair_is_in_angle,
            element_size_matches_on_vulkan,
            gl_rgb_knows_the_fourcc_on_metal,
        ),
        "image": (
            front_end.display_has_images,
            front_end.image_attributes_are_valid,
            *only_if(_has_metals_token, front_end.image_takes_no_context, _AS_METAL),
            front_end.no_such_call(front_end.IMAGE),
        ),
    },
    right_attributes=right_attributes,
    view=view,
    fields=(PASSED,),
    plane_key=PLANE,
    row_alignment=64,
)
