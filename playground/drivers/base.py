"""The contract between the call-by-call API and a driver.

The API checks the order of calls and applies the rules, so a driver sees only calls that are in order.
It raises Unavailable for what this machine cannot do. Only a native driver raises EGLError.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar, get_args

from ..errors import Unavailable
from ..formats import configs
from ..formats.buffer import Buffer, Size
from ..formats.codec import Array
from ..formats.configs import Config, Wanted
from ..formats.tables import PathName
from ..formats.yuv import Yuv
from ..paths.rules import Backend, Request, View
from ..tokens import EGL, GL
from .drawing import Drawing

T = TypeVar("T")
Point = tuple[float, float]
Filter = Literal["nearest", "linear", "default"]
FILTERS: tuple[Filter, ...] = get_args(Filter)

FIDELITIES = {
    "native": "A real platform buffer, accepted or refused and sampled by ANGLE itself.",
    "bridged": "A real wgpu texture, copied across; judged by our rules, sampled by a real GL ES driver.",
    "emulated": "Our bytes, laid out as the platform would; judged by our rules, sampled by a real GL ES driver.",
    "reference": "Our bytes, judged by our rules and sampled by NumPy. No GL driver took part.",
}


class Memory:
    """Where a client buffer's bytes live. This one is a plain array; subclasses hold a platform's object."""

    fidelity: str | None = None  # where it differs from the driver's
    native: Any = None

    def __init__(self, buffer: Buffer) -> None:
        self.description, self._buffer = buffer.description, buffer

    def read(self) -> Buffer:
        """The same Buffer for as long as the contents are known to be the same."""
        return self._buffer

    def write(self, buffer: Buffer) -> None:
        self._buffer = buffer

    def close(self) -> None:
        pass


@dataclass(eq=False)
class Imported:
    """A pbuffer or an image."""

    memory: Memory
    view: View
    call: str
    handle: Any = None
    used: bool = False
    config: Config | None = None  # on a native driver, where it is not the usual one


@dataclass(eq=False)
class Slot:
    """A GL texture, and the import that it shows."""

    name: int
    target: GL
    filter: str
    imported: Imported | None = None
    loaded: Buffer | None = None  # the contents that an emulated texture last took
    stand_in: bool = False  # it is really a 2D texture, since the host's GL lacks its target

    def in_texels(self, at: Point | None, size: Size) -> Point | None:
        """A texture coordinate runs from 0 to 1, except on a rectangle texture."""
        return at if not at or self.target == GL.TEXTURE_RECTANGLE_ANGLE else (at[0] * size[0], at[1] * size[1])


@dataclass(frozen=True)
class Handle:
    """Stands for a platform object on a display that is not native."""

    kind: str
    owner: int

    def __repr__(self) -> str:
        return f"<emulated {self.kind}>"


class Sharer(ABC):
    """A second context that shares the display's textures."""

    @abstractmethod
    def sample(self, slot: Slot, size: Size) -> Array: ...

    @abstractmethod
    def close(self) -> None: ...


class Driver(ABC):
    name: Literal["native", "gles", "reference"]
    fidelity: str
    renderer: str

    def __init__(self, path: PathName, backend: Backend) -> None:
        self.path, self.backend = path, backend
        self.notes: list[str] = []

    @abstractmethod
    def allocate(self, buffer: Buffer) -> Memory: ...

    def wrap(self, native: Any) -> Memory:
        raise Unavailable(f"The driver {self.name} cannot take a real {self.path} object.")

    @abstractmethod
    def device(self, attribute: EGL) -> Any:
        """The value of a device attribute that the back end has."""

    def choose_config(self, wanted: Wanted) -> Config | None:
        """The first match of eglChooseConfig."""
        return next(iter(configs.choose(self.backend, wanted)), None)

    def config_attributes(self, config: Config | None) -> dict[int, int]:
        """What eglGetConfigAttrib answers, for the usual config where there is none."""
        return configs.attributes(config or configs.usual(self.backend), self.backend)

    @abstractmethod
    def import_(self, memory: Memory, request: Request, view: View) -> Imported:
        """A request that the rules refuse reaches only a native driver."""

    @abstractmethod
    def destroy(self, imported: Imported) -> None: ...

    @abstractmethod
    def make_current(self, surface: Imported | None, context: bool) -> None: ...

    @abstractmethod
    def create_texture(self, target: GL, filter: str) -> Slot: ...

    @abstractmethod
    def delete_texture(self, slot: Slot) -> None: ...

    @abstractmethod
    def attach(self, slot: Slot, imported: Imported) -> None:
        """eglBindTexImage, or glEGLImageTargetTexture2DOES."""

    @abstractmethod
    def release(self, slot: Slot, imported: Imported) -> None:
        """eglReleaseTexImage."""

    def bind_without_context(self, imported: Imported) -> None:  # noqa: B027
        """eglBindTexImage with no current context, which does nothing."""

    @abstractmethod
    def sample(self, slot: Slot, size: Size, at: Point | None = None) -> Array:
        """Every texel of `size`, or the one at the texture coordinate `at`."""

    def glance(self, step: float) -> bool:
        """Asks that whole pictures come back for the eye: one texel in `step`, and as bytes where those will do.

        False where the driver has no quicker way than the exact one, and so goes on with that.
        """
        return False

    @abstractmethod
    def combine(self, planes: list[Slot], size: Size, yuv: Yuv) -> Array: ...

    @abstractmethod
    def draw(self, slot: Slot, imported: Imported, drawing: Drawing) -> None: ...

    @abstractmethod
    def draw_surface(self, imported: Imported, drawing: Drawing) -> None: ...

    def call(self, function: Callable[[], T], slots: list[Slot]) -> T:
        """Runs the user's own GL calls, which may use any of `slots`."""
        raise Unavailable(f"The driver {self.name} has no GL context to call.")

    def share(self) -> Sharer:
        raise Unavailable(f"The driver {self.name} has no GL context to share.")
