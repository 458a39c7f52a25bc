"""What every path is made of: a request, the rules that judge it, and the view that an accepted import has."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, get_args

from ..arguments import choose
from ..formats import configs
from ..formats.buffer import Description, Setting, Window
from ..formats.configs import Config, Wanted
from ..formats.tables import PathName
from ..tokens import EGL, value_of
from .fields import Field

RuleSet = Literal["spec", "angle"]
Call = Literal["pbuffer", "image"]
Backend = Literal["metal", "cgl", "vulkan", "d3d11", "d3d9", "webgpu"]
RULE_SETS: tuple[RuleSet, ...] = get_args(RuleSet)
CALLS: dict[Call, str] = {"pbuffer": "eglCreatePbufferFromClientBuffer", "image": "eglCreateImageKHR"}
UNDEFINED = "undefined"

# Token keys set an attribute, or drop it where the value is None. String keys set a field of the experiment.
Fix = Mapping[Any, Any]


@dataclass(frozen=True)
class Request:
    call: Call
    backend: Backend
    buffer: Description
    buffer_type: int
    attributes: Mapping[int, int] = field(default_factory=dict)
    context: bool = False  # whether eglCreateImageKHR is given one
    wanted: Wanted | None = None  # the list that eglChooseConfig was given
    chosen: Config | None = None  # what it put first, or the usual config

    @property
    def config(self) -> Config:
        """Where none matched, which the first rule refuses, the usual one stands in."""
        return self.chosen or configs.usual(self.backend)

    @property
    def by_handle(self) -> bool:
        return self.call == "pbuffer" and self.buffer_type == EGL.D3D_TEXTURE_2D_SHARE_HANDLE_ANGLE

    def __getitem__(self, key: int) -> int:
        return self.attributes[key]

    def __contains__(self, key: int) -> bool:
        return key in self.attributes

    def get(self, key: int, default: int = 0) -> int:
        return self.attributes.get(key, default)

    def shown(self, key: int) -> str:
        return str(value_of(key, self[key])) if key in self else "absent"


class Refusal(NamedTuple):
    error: EGL | str
    reason: str
    fix: Fix


@dataclass(frozen=True)
class Verdict:
    """One rule set's answer. `origin` says where the deciding rule comes from."""

    error: str | None
    reason: str
    origin: str | None = None
    edits: Fix = field(default_factory=dict, repr=False, compare=False)

    @property
    def attributes(self) -> tuple[int, ...]:
        """The attributes at fault, as numbers."""
        return tuple(int(key) for key in self.edits if isinstance(key, int))


class Rule(NamedTuple):
    check: Callable[[Request], Refusal | None]
    origin: str


def only_if(condition: Callable[[Request], bool], *rules: Rule) -> list[Rule]:
    def guarded(check: Callable[[Request], Refusal | None]) -> Callable[[Request], Refusal | None]:
        return lambda request: check(request) if condition(request) else None

    return [Rule(guarded(check), origin) for check, origin in rules]


def rule(origin: str) -> Callable[[Callable[[Request], Refusal | None]], Rule]:
    return lambda check: Rule(check, origin)


@dataclass(frozen=True)
class View(Window):
    """How GL sees an accepted import."""

    target: int | None = EGL.TEXTURE_2D  # None for a pbuffer that cannot be bound
    written: str = "rgba"  # the channels that drawing changes
    opaque: bool = False  # alpha is sampled as 1
    resets_alpha: bool = False  # the first use writes 1 into the stored alpha
    clears_in_8_bits: bool = False  # a clear colour is clamped and rounded to 8 bits first
    offset: tuple[int, int] = (0, 0)  # shifts what is drawn into the current surface
    copied: bool = False  # contents cross only at bind and release
    cannot_sample: str | None = None
    cannot_draw: str | None = None
    checked: bool = True  # GL reports those two as errors. Otherwise nothing checks, and what happens is undefined
    aborts: bool = False  # the platform is reported to end the process, as a note says
    notes: tuple[str, ...] = ()

    def noting(self, *notes: str) -> "View":
        return replace(self, notes=self.notes + notes)


def plain_view(request: Request, plane: int = 0, layer: int = 0) -> View:
    """A whole plane, read in its own layout."""
    layout, width, height, _ = request.buffer.planes[plane]
    unbindable = request.call == "pbuffer" and request.get(EGL.TEXTURE_TARGET, EGL.NO_TEXTURE) == EGL.NO_TEXTURE
    return View(layout, (width, height), plane, layer, None if unbindable else EGL.TEXTURE_2D)


@dataclass(frozen=True)
class Path:
    name: PathName
    title: str
    default_format: str
    backends: tuple[Backend, ...]  # the default comes first
    buffer_types: Mapping[Call, EGL]  # for each call that the path has; the default comes first
    spec: Mapping[str, Sequence[Rule]]  # for each call, in the order of checking
    angle: Mapping[str, Sequence[Rule]]
    right_attributes: Callable[[Request, str, int, int], dict[int, int]]  # of request, rule set, plane and slice
    view: Callable[[Request, str], View]
    fields: tuple[Field[Setting], ...] = ()
    plane_key: EGL | None = None
    slice_key: EGL | None = None
    row_alignment: int = 1

    @property
    def default_call(self) -> Call:
        return next(iter(self.buffer_types))

    def backend(self, given: object) -> Backend:
        return self.backends[0] if given is None else choose("backend", given, self.backends)

    def buffer_type(self, call: Call) -> EGL:
        return self.buffer_types.get(call, self.buffer_types[self.default_call])

    def progress(self, request: Request) -> int:
        """How many of ANGLE's checks a request gets past."""
        rules = self.angle[request.call]
        return next((i for i, (check, _) in enumerate(rules) if check(request)), len(rules))

    def judge(self, request: Request, rules: str) -> Verdict:
        for check, origin in (self.spec if rules == "spec" else self.angle)[request.call]:
            if refusal := check(request):
                return Verdict(str(refusal.error), refusal.reason, origin, refusal.fix)
        return Verdict(None, "The spec allows this import." if rules == "spec" else "ANGLE accepts this import.")
