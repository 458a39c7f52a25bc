"""EGL_ANGLE_d3d_share_handle_client_buffer: a Direct3D texture that is passed by its share handle."""

from collections.abc import Callable

from ..formats import configs
from ..formats.names import find_format
from ..tokens import EGL
from .fields import DEVICE, LEVELS, SAMPLES, Choice
from .front_end import PBUFFER, SIZE_KEYS
from .mistakes import nearest_format
from .rules import UNDEFINED, Fix, Refusal, Request, Rule, rule

TEXT = "EGL_ANGLE_d3d_share_handle_client_buffer, section 3.5.3"
TOKEN = EGL.D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE

PASSED = Choice(
    "passed",
    "The call is given",
    "What the EGLClientBuffer argument holds. Without it, what the buffer type asks for.",
    lambda buffer, use: "what it asks for",
    dict.fromkeys(("what it asks for", "pointer", "handle")),
)


def pointer_is_no_handle(request: Request) -> Refusal | None:
    if PASSED.of(request.buffer) != "handle":
        return None
    reason = "The call is given a share handle, but its buffer type says that it is a texture's pointer. ANGLE calls "
    reason += "QueryInterface on it, which usually crashes. "
    if request.call == "image":
        reason += "Open the handle with OpenSharedResource on ANGLE's device, and pass the texture."
        return Refusal(UNDEFINED, reason, {"passed": None})
    return Refusal(UNDEFINED, reason + f"A handle takes {TOKEN}.", {"buffer_type": TOKEN})


def opens(unshared: Callable[[Request], tuple[str, Fix] | None]) -> Callable[[Request], Refusal | None]:
    """`unshared` says why the texture has no handle, and how it gets one."""

    def check(request: Request) -> Refusal | None:
        if PASSED.of(request.buffer) == "pointer":
            reason = (
                f"The call is given the texture's pointer, which cannot be opened as the handle that {TOKEN} means."
            )
            if DEVICE.of(request.buffer) == "other":
                return Refusal(EGL.BAD_PARAMETER, f"{reason} Pass the share handle.", {"passed": None})
            return Refusal(EGL.BAD_PARAMETER, f"{reason} A pointer takes EGL_D3D_TEXTURE_ANGLE.", {"buffer_type": None})
        why = unshared(request)
        return Refusal(EGL.BAD_PARAMETER, *why) if why else None

    return check


def _wrong_size(request: Request, error: EGL, wrong: Callable[[int, int], bool]) -> Refusal | None:
    sides = {
        key: side for key, side in zip(SIZE_KEYS, request.buffer.size, strict=True) if wrong(request.get(key), side)
    }
    if not sides:
        return None
    given = " and ".join(f"{key} is {request.shown(key)}" for key in sides)
    reason = "{}, but with a share handle the list must give the texture's exact size, {}x{}."
    return Refusal(error, reason.format(given, *request.buffer.size), sides)


@rule(TEXT)
def size_matches_in_the_spec(request: Request) -> Refusal | None:
    return _wrong_size(request, EGL.BAD_ALLOC, int.__ne__)


@rule(PBUFFER)
def size_is_given(request: Request) -> Refusal | None:
    return _wrong_size(request, EGL.BAD_ATTRIBUTE, lambda given, side: given == 0)


def _size_matches(request: Request) -> Refusal | None:
    return _wrong_size(request, EGL.BAD_PARAMETER, int.__ne__)


def _lists_by_format(request: Request) -> dict[str, dict[int, int]]:
    """For each format that a handle can have, the config list with the sizes that put such a config first."""
    rest = configs.without(request.wanted or {}, EGL.CONFIG_ID, EGL.BIND_TO_TEXTURE_RGB, EGL.COLOR_COMPONENT_TYPE_EXT)
    lists = {}
    for bits in {config.bits for config in configs.table(request.backend) if config.bits[0] >= 8 and config.bits[3]}:
        wanted = rest | dict(zip(map(int, configs.SIZES), bits, strict=True))
        if bits[0] == 16:
            wanted[EGL.COLOR_COMPONENT_TYPE_EXT] = EGL.COLOR_COMPONENT_TYPE_FLOAT_EXT
        for first in configs.choose(request.backend, wanted)[:1]:
            lists[str(first.format)] = wanted
    return lists


def _format_is_the_configs(request: Request) -> Refusal | None:
    format, config = request.buffer.format, request.config
    if format.name == config.format:
        return None
    reason = f"The texture is {format.name}, but a share handle must have the format of its config. "
    reason += f"That is {config.format} for {config}."
    lists = _lists_by_format(request)
    if format.name in lists:
        bits = "/".join(str(lists[format.name][key]) for key in configs.SIZES)
        return Refusal(EGL.BAD_PARAMETER, f"{reason} Ask eglChooseConfig for {bits}.", {"config": lists[format.name]})
    if not lists:
        return Refusal(EGL.BAD_PARAMETER, reason, {"config": None})
    better = nearest_format(format, [find_format(request.backend, name) for name in sorted(lists)]).name
    return Refusal(EGL.BAD_PARAMETER, f"{reason} Make the texture {better}.", {"format": better})


def _is_one_picture(request: Request) -> Refusal | None:
    levels, layers = LEVELS.of(request.buffer), request.buffer.layers
    if levels != 1 and not (levels == 0 and request.buffer.size == (1, 1)):
        reason = (
            f"The texture has {levels or 'a full chain of'} mip levels, but with a share handle MipLevels must be 1."
        )
        return Refusal(EGL.BAD_PARAMETER, reason, {"levels": 1})
    reason = f"The texture has {layers} layers, but with a share handle ArraySize must be 1."
    return Refusal(EGL.BAD_PARAMETER, reason, {"layers": 1}) if layers > 1 else None


def matches_config(origin: str) -> list[Rule]:
    return [Rule(check, origin) for check in (_size_matches, _format_is_the_configs, _is_one_picture)]


def notes(request: Request) -> list[str]:
    found = []
    if DEVICE.of(request.buffer) == "other":
        found.append("A handle opens only on the same GPU. Flush the other device before GL reads what it drew.")
    if SAMPLES.of(request.buffer) != max(request.config.samples, 1):
        found.append("ANGLE does not compare a handle's sample count with the config's. Direct3D may refuse the view.")
    return found
