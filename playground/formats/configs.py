"""Each back end's EGL configs, and eglChooseConfig's way of matching and sorting them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

from ..errors import listed
from ..tokens import DONT_CARE, EGL, MASKS, name_of

Wanted = Mapping[int, int]
SIZES = (EGL.RED_SIZE, EGL.GREEN_SIZE, EGL.BLUE_SIZE, EGL.ALPHA_SIZE)
_AT_LEAST = (
    *SIZES,
    *(EGL.BUFFER_SIZE, EGL.DEPTH_SIZE, EGL.STENCIL_SIZE, EGL.LUMINANCE_SIZE, EGL.ALPHA_MASK_SIZE),
    *(EGL.SAMPLES, EGL.SAMPLE_BUFFERS, EGL.MAX_PBUFFER_WIDTH, EGL.MAX_PBUFFER_HEIGHT, EGL.MAX_PBUFFER_PIXELS),
)
_VALUES: dict[int, tuple[int, ...]] = {
    **dict.fromkeys((EGL.BIND_TO_TEXTURE_RGB, EGL.BIND_TO_TEXTURE_RGBA, EGL.NATIVE_RENDERABLE), (0, 1)),
    EGL.COLOR_BUFFER_TYPE: (EGL.RGB_BUFFER, EGL.LUMINANCE_BUFFER),
    EGL.TRANSPARENT_TYPE: (EGL.NONE, EGL.TRANSPARENT_RGB),
    EGL.CONFIG_CAVEAT: (EGL.NONE, EGL.SLOW_CONFIG, EGL.NON_CONFORMANT_CONFIG),
    EGL.COLOR_COMPONENT_TYPE_EXT: (EGL.COLOR_COMPONENT_TYPE_FIXED_EXT, EGL.COLOR_COMPONENT_TYPE_FLOAT_EXT),
}
_DEFAULTS: dict[int, int] = {EGL.SURFACE_TYPE: 4, EGL.COLOR_COMPONENT_TYPE_EXT: EGL.COLOR_COMPONENT_TYPE_FIXED_EXT}
_MAC = ("metal", "cgl", "vulkan")


@dataclass(frozen=True)
class Config:
    """An EGLConfig. `binds` is EGL_TEXTURE_RGBA or EGL_TEXTURE_RGB, or None where its pbuffers cannot be textures."""

    id: int
    bits: tuple[int, ...]  # red, green, blue, alpha
    depth: int = 0
    stencil: int = 0
    samples: int = 0
    binds: EGL | None = None
    format: str | None = None  # what the texture behind a share handle must be

    def __str__(self) -> str:
        parts = ["/".join(map(str, self.bits)) + " float" * (self.bits[0] == 16)]
        parts += [f"{name} {n}" for name in ("depth", "stencil", "samples") if (n := getattr(self, name))]
        return f"config {self.id} ({', '.join(parts)})"


# For each back end: its colours with their share formats, its depths and stencils, and its sample counts.
_TABLES: dict[str, tuple[list[tuple[tuple[int, ...], str | None]], list[tuple[int, int]], tuple[int, ...]]] = {
    "d3d11": (
        [
            ((8, 8, 8, 8), "DXGI_FORMAT_B8G8R8A8_UNORM"),
            ((8, 8, 8, 8), "DXGI_FORMAT_R8G8B8A8_UNORM"),
            ((8, 8, 8, 0), "DXGI_FORMAT_R8G8B8A8_UNORM"),
            ((16, 16, 16, 16), "DXGI_FORMAT_R16G16B16A16_FLOAT"),
            ((10, 10, 10, 2), "DXGI_FORMAT_R10G10B10A2_UNORM"),
            ((4, 4, 4, 4), "DXGI_FORMAT_R8G8B8A8_UNORM"),
            ((5, 5, 5, 1), "DXGI_FORMAT_R8G8B8A8_UNORM"),
            ((5, 6, 5, 0), "DXGI_FORMAT_B5G6R5_UNORM"),
        ],
        [(0, 0), (24, 8), (24, 0), (16, 0), (0, 8)],
        (0, 1, 2, 4, 8),
    ),
    "d3d9": (
        [((5, 5, 5, 1), "D3DFMT_A8R8G8B8"), ((8, 8, 8, 8), "D3DFMT_A8R8G8B8"), ((5, 6, 5, 0), "D3DFMT_X8R8G8B8")],
        [(0, 0), (32, 0), (24, 8), (16, 0)],
        (0,),
    ),
    "metal": ([((8, 8, 8, 8), None)], [(24, 8), (24, 0), (0, 8), (0, 0)], (0, 4)),
    "cgl": ([((8, 8, 8, 8), None)], [(24, 8)], (0,)),
    "vulkan": ([((8, 8, 8, 8), None), ((8, 8, 8, 0), None)], [(0, 0), (24, 8), (24, 0), (16, 0)], (0, 4)),
    "webgpu": ([((8, 8, 8, 8), None)], [(24, 8)], (0,)),
}


@cache
def table(backend: str) -> tuple[Config, ...]:
    colours, depths, counts = _TABLES[backend]
    found: list[Config] = []
    for samples in counts:
        for bits, format in colours:
            unbindable = backend in ("cgl", "webgpu") or (backend == "d3d11" and samples > 1)
            binds = None if unbindable else EGL.TEXTURE_RGBA if bits[3] else EGL.TEXTURE_RGB
            found += [Config(len(found) + i, bits, *pair, samples, binds, format) for i, pair in enumerate(depths, 1)]
    return tuple(found)


@cache
def usual(backend: str) -> Config:
    """The config that is used where none is asked for: the first that has 8 bits in each channel."""
    return min((config for config in table(backend) if config.bits == (8, 8, 8, 8)), key=_order)


def target(backend: str) -> EGL:
    """EGL_BIND_TO_TEXTURE_TARGET_ANGLE."""
    return EGL.TEXTURE_RECTANGLE_ANGLE if backend == "cgl" else EGL.TEXTURE_2D


def attributes(config: Config, backend: str) -> dict[int, int]:
    """What eglGetConfigAttrib answers. The limits, caveats and swap intervals are those of a usual device."""
    direct3d, floats = backend.startswith("d3d"), config.bits[0] == 16
    apis, side = 0x05 if backend == "d3d9" else 0x45, 4096 if backend in ("metal", "cgl") else 16384
    found: dict[int, int] = {
        **dict(zip(SIZES, config.bits, strict=True)),
        **dict.fromkeys((EGL.LEVEL, EGL.LUMINANCE_SIZE, EGL.ALPHA_MASK_SIZE, EGL.NATIVE_VISUAL_ID), 0),
        EGL.CONFIG_ID: config.id,
        EGL.BUFFER_SIZE: sum(config.bits),
        EGL.DEPTH_SIZE: config.depth,
        EGL.STENCIL_SIZE: config.stencil,
        EGL.SAMPLES: config.samples,
        EGL.SAMPLE_BUFFERS: int(config.samples > 0),
        EGL.BIND_TO_TEXTURE_RGB: int(config.binds == EGL.TEXTURE_RGB),
        EGL.BIND_TO_TEXTURE_RGBA: int(config.binds == EGL.TEXTURE_RGBA),
        EGL.SURFACE_TYPE: 0x405 if direct3d else 0x5,
        EGL.RENDERABLE_TYPE: apis,
        EGL.CONFORMANT: apis & ~1,
        EGL.COLOR_BUFFER_TYPE: EGL.RGB_BUFFER,
        EGL.TRANSPARENT_TYPE: EGL.NONE,
        EGL.CONFIG_CAVEAT: EGL.SLOW_CONFIG if backend == "d3d9" and config.bits[3] else EGL.NONE,
        EGL.NATIVE_RENDERABLE: int(not direct3d),
        EGL.NATIVE_VISUAL_TYPE: 0 if backend in ("metal", "cgl") else EGL.NONE,
        EGL.MIN_SWAP_INTERVAL: int(backend in ("cgl", "webgpu")),
        EGL.MAX_SWAP_INTERVAL: 4 if backend == "d3d11" else 1,
        EGL.MAX_PBUFFER_WIDTH: side,
        EGL.MAX_PBUFFER_HEIGHT: side,
        EGL.MAX_PBUFFER_PIXELS: side * side,
    }
    if direct3d or backend == "vulkan":
        found[EGL.COLOR_COMPONENT_TYPE_EXT] = _VALUES[EGL.COLOR_COMPONENT_TYPE_EXT][floats]
    if backend == "d3d11":
        found[EGL.OPTIMAL_SURFACE_ORIENTATION_ANGLE] = 2
    if backend in _MAC:
        found[EGL.BIND_TO_TEXTURE_TARGET_ANGLE] = target(backend)
    return found


def from_attributes(answers: Wanted, backend: str) -> Config:
    """A real display's config. EGL does not tell a share format, so that comes from our table."""
    kinds = {EGL.TEXTURE_RGBA: EGL.BIND_TO_TEXTURE_RGBA, EGL.TEXTURE_RGB: EGL.BIND_TO_TEXTURE_RGB}
    binds = next((kind for kind, key in kinds.items() if answers[key]), None)
    bits, depth, stencil = tuple(answers[key] for key in SIZES), answers[EGL.DEPTH_SIZE], answers[EGL.STENCIL_SIZE]
    real = Config(answers[EGL.CONFIG_ID], bits, depth, stencil, answers[EGL.SAMPLES], binds)
    alike = [config for config in table(backend) if config.bits == real.bits]
    same = [config for config in alike if config == replace(real, format=config.format)]
    return replace(real, format=(same or alike)[0].format) if alike else real


def invalid(backend: str, wanted: Wanted) -> int | None:
    """The attribute for which eglChooseConfig fails with EGL_BAD_ATTRIBUTE."""
    known = attributes(usual(backend), backend)
    wrong = (key for key, value in wanted.items() if key not in known or value not in (*_VALUES.get(key, [value]), -1))
    return next(wrong, None)


def _fits(key: int, has: int, value: int) -> bool:
    if value == DONT_CARE:
        return True
    return has >= value if key in _AT_LEAST else has & value == value if key in MASKS else has == value


def _order(config: Config) -> tuple[int, ...]:
    return sum(config.bits), config.samples, config.depth, config.stencil, config.id


def choose(backend: str, wanted: Wanted) -> list[Config]:
    """The matches, in EGL's order: most bits in the channels that were asked for, then least of everything else."""
    if invalid(backend, wanted) is not None:
        return []
    if wanted.get(EGL.CONFIG_ID, DONT_CARE) != DONT_CARE:  # which makes EGL ignore the rest
        return [config for config in table(backend) if config.id == wanted[EGL.CONFIG_ID]]
    ranked = []
    for config in table(backend):
        has = attributes(config, backend)
        if all(_fits(key, has.get(key, value), value) for key, value in {**_DEFAULTS, **wanted}.items()):
            colour = sum(has[key] for key in SIZES if wanted.get(key, 0) not in (0, DONT_CARE))
            ranked.append(((has[EGL.CONFIG_CAVEAT], config.bits[0] == 16, -colour, *_order(config)), config))
    return [config for _, config in sorted(ranked, key=lambda entry: entry[0])]


def obstacle(backend: str, wanted: Wanted) -> int | None:
    """For a list that matches nothing: the last attribute without which something would."""
    return next((key for key in reversed(list(wanted)) if choose(backend, without(wanted, key))), None)


def without(wanted: Wanted, *keys: int) -> dict[int, int]:
    return {key: value for key, value in wanted.items() if key not in keys}


def why(backend: str, wanted: Wanted, chosen: Config) -> str:
    asked = [wanted.get(key, 0) for key in SIZES]
    said = f"eglChooseConfig put {chosen} first. "
    if wanted.get(EGL.CONFIG_ID, DONT_CARE) != DONT_CARE:
        return said + "With EGL_CONFIG_ID in the list, it ignores the rest."
    if any(0 < size < bits for size, bits in zip(asked, chosen.bits, strict=True)):
        said += (
            "Sizes are minimums, and EGL sorts the configs with the most bits in the channels you name to the front."
        )
        cure = choose(backend, {**wanted, EGL.ALPHA_SIZE: 8})[:1] if asked[:3] == [8, 8, 8] else []
        return said + " Adding EGL_ALPHA_SIZE, 8 gives 8/8/8/8." * any(config.bits[0] == 8 for config in cure)
    if not any(size > 0 for size in asked):
        return said + "The list names no colour size, so the smallest colour buffer comes first."
    pairs = [f"{name_of(key)} {size}" for key, size in zip(SIZES, asked, strict=True) if size > 0]
    return said + f"It has the {listed(pairs, 'and')} that the list asks for, and the least of all else."
