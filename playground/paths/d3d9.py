"""EGL_ANGLE_d3d_texture_client_buffer on an IDirect3DTexture9."""

from dataclasses import replace

from ..formats.names import find_format
from ..tokens import EGL
from . import direct3d, front_end, handles
from .direct3d import RESTRICTIONS, for_handles, for_pointers
from .fields import DEVICE, DISPLAY, LEVELS, Choice
from .mistakes import unlisted_format
from .rules import Fix, Path, Refusal, Request, Rule, View, plain_view, rule

SOURCE = "ANGLE, Renderer9.cpp: getD3DTextureInfo"
POOLS = ("D3DPOOL_DEFAULT", "D3DPOOL_MANAGED", "D3DPOOL_SYSTEMMEM", "D3DPOOL_SCRATCH")  # in the order of their numbers
POOL = Choice(
    "pool",
    "Memory pool",
    "The pool that CreateTexture is given. Without it, D3DPOOL_DEFAULT.",
    lambda buffer, use: POOLS[0],
    {name: number for number, name in enumerate(POOLS)},
    "D3DPOOL_",
)
SHARED = Choice(
    "shared",
    "Made with a share handle",
    "Whether Direct3D 9Ex's CreateTexture is given a pSharedHandle. Without it, yes where the share handle is passed.",
    lambda buffer, use: "yes" if use == "handle" else "no",
    {"no": False, "yes": True},
)
FORMATS = [find_format("d3d9", name) for name in ("R8G8B8", "A8R8G8B8", "A16B16G16R16F", "A32B32G32R32F")]


@rule(RESTRICTIONS)
def pool_is_default(request: Request) -> Refusal | None:
    if POOL.of(request.buffer) == POOLS[0]:
        return None
    reason = f"The texture's memory pool is {POOL.of(request.buffer)}, but must be {POOLS[0]}."
    return Refusal(EGL.BAD_PARAMETER, reason, {"pool": POOLS[0]})


def _format_is_listed(request: Request) -> Refusal | None:
    return unlisted_format(request, FORMATS, "the four Direct3D 9 formats that can be imported")


def _unshared(request: Request) -> tuple[str, Fix] | None:
    if SHARED.of(request.buffer) == "no":
        return "CreateTexture was given no pSharedHandle, so the texture has no share handle.", {"shared": "yes"}
    if (pool := POOL.of(request.buffer)) != POOLS[0]:
        return f"A texture in {pool} has no handle that a GPU can open. It must be in {POOLS[0]}.", {"pool": POOLS[0]}
    return None


def right_attributes(request: Request, rules: str, plane: int, slice: int) -> dict[int, int]:
    return direct3d.right_attributes(request)


def view(request: Request, rules: str) -> View:
    unused = EGL.TEXTURE_INTERNAL_FORMAT_ANGLE, EGL.TEXTURE_OFFSET_X_ANGLE, EGL.TEXTURE_OFFSET_Y_ANGLE
    seen = replace(plain_view(request), clears_in_8_bits=rules == "angle")  # Direct3D 9 clears with a D3DCOLOR
    if POOL.of(request.buffer) != POOLS[0]:
        seen = replace(seen, cannot_draw=f"A texture in {POOL.of(request.buffer)} cannot be a render target.")
    if POOL.of(request.buffer) == POOLS[1]:
        seen = seen.noting(
            f"ANGLE does not check the pool, but its device is Direct3D 9Ex, which cannot create {POOLS[1]}."
        )
    if POOL.of(request.buffer) in POOLS[2:]:
        seen = seen.noting(f"ANGLE does not check the pool, but a real GPU may not sample {POOL.of(request.buffer)}.")
    return direct3d.noting_ignored(seen, request, *unused)


_OPENS, HANDLE_SOURCE = handles.opens(_unshared), "ANGLE, Renderer9.cpp: validateShareHandle"

PATH = Path(
    name="d3d9",
    title="Direct3D 9",
    default_format="D3DFMT_A8R8G8B8",
    backends=("d3d9",),
    buffer_types={"pbuffer": EGL.D3D_TEXTURE_ANGLE},
    spec=direct3d.spec(Rule(_OPENS, handles.TEXT), pool_is_default, Rule(_format_is_listed, RESTRICTIONS)),
    angle={
        "pbuffer": (
            *direct3d.ANGLE_PBUFFER,
            *for_handles(Rule(_OPENS, HANDLE_SOURCE), *handles.matches_config(HANDLE_SOURCE)),
            *for_pointers(Rule(handles.pointer_is_no_handle, SOURCE), Rule(direct3d.same_device, SOURCE)),
            *for_pointers(Rule(_format_is_listed, SOURCE), direct3d.colorspace_only_if_typeless),
        ),
        "image": front_end.angle_image(None),
    },
    right_attributes=right_attributes,
    view=view,
    fields=(POOL, SHARED, LEVELS, DEVICE, DISPLAY, handles.PASSED),
)
