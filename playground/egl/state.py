"""What EGL keeps for one display: its objects, what is current, and the calls so far."""

from collections import Counter, deque
from contextlib import suppress
from dataclasses import replace

from ..code import attributes
from ..drivers.base import Driver, Imported, Memory, Sharer, Slot
from ..drivers.reference import incomplete
from ..errors import EGLError, Unavailable
from ..formats.configs import Config, Wanted
from ..paths.rules import CALLS, UNDEFINED, RuleSet
from ..tokens import EGL, name_of
from .plan import Plan

Thing = Memory | Imported | Slot | Sharer

MIPMAP_NOTE = (
    "Black because the texture is incomplete: GL's default GL_TEXTURE_MIN_FILTER wants mipmaps, and an import has "
    "none, so every sample is (0, 0, 0, 1). Set the filter to GL_LINEAR or GL_NEAREST."
)
INTEGER_NOTE = (
    "Black because the texture is incomplete: an integer format cannot be filtered, so every sample is (0, 0, 0, 1). "
    "Set both filters to GL_NEAREST."
)
NO_CONTEXT_NOTE = (
    "Black because no context was current: eglBindTexImage then returns EGL_TRUE and does nothing, so the texture "
    "stays empty and every sample is (0, 0, 0, 1). Call eglMakeCurrent first."
)


def _aborts(plan: Plan, memory: Memory) -> bool:
    """With the pitch that was asked for, or with the one that the system chose."""
    real = replace(plan.request, buffer=replace(plan.request.buffer, planes=memory.description.planes))
    return plan.view.aborts or (plan.path == "iosurface" and replace(plan, request=real).view.aborts)


class State:
    """A Display and its objects are handles to this. It holds the driver's things, and frees them."""

    def __init__(self, driver: Driver, rules: RuleSet) -> None:
        self.driver, self.open, self.current = driver, True, True
        self.rules: RuleSet = "angle" if driver.name == "native" else rules
        self.calls = deque(["eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context)"], maxlen=10_000)
        self.surface: Imported | None = None
        self.labels: dict[Thing, str] = {}  # of all that has not been freed
        self.alive: set[Thing] = set()  # all that has not been destroyed
        self._counts: Counter[str] = Counter()

    def note(self, *notes: str) -> None:
        self.driver.notes.extend(note for note in notes if note not in self.driver.notes)

    def check(self, gl: bool = False) -> None:
        if not self.open:
            raise EGLError(str(EGL.NOT_INITIALIZED), "The display has been closed.")
        if gl and not self.current:
            raise EGLError(UNDEFINED, "No context is current, so GL calls have no effect. Call make_current first.")

    def add(self, thing: Thing, kind: str) -> str:
        self._counts[kind] += 1
        self.labels[thing] = kind + (str(self._counts[kind]) if self._counts[kind] > 1 else "")
        self.alive.add(thing)
        return self.labels[thing]

    def imports_of(self, memory: Memory) -> list[Imported]:
        return [thing for thing in self.labels if isinstance(thing, Imported) and thing.memory is memory]

    def slot_of(self, imported: Imported) -> Slot | None:
        return next((thing for thing in self.labels if isinstance(thing, Slot) and thing.imported is imported), None)

    def choose_config(self, wanted: Wanted) -> Config | None:
        listing = ", ".join([*attributes.written_out(wanted), "EGL_NONE"])
        self.calls.append(f"eglChooseConfig(display, {{{listing}}}, &config, 1, &count)")
        return self.driver.choose_config(wanted)

    def configured(self, plan: Plan) -> Plan:
        """With the config that this display chooses, which on a real one may not be that of our table."""
        if plan.request.wanted is None or plan.request.call == "image":
            return plan
        return replace(plan, request=replace(plan.request, chosen=self.choose_config(plan.request.wanted)))

    def import_(self, memory: Memory, plan: Plan) -> Imported:
        request, error = plan.request, plan.verdict.error
        what, context = f"{name_of(request.buffer_type)}, {self.labels[memory]}", "EGL_NO_CONTEXT"
        what = (
            f"{what}, config" if request.call == "pbuffer" else f"{'context' if request.context else context}, {what}"
        )
        listing = ", ".join([*attributes.written_out(request.attributes), "EGL_NONE"])
        self.calls.append(f"{CALLS[request.call]}(display, {what}, {{{listing}}})")
        self.note(*plan.notes)
        try:
            no_config = request.call == "pbuffer" and request.wanted is not None and not request.chosen
            if error and (self.driver.name != "native" or error == UNDEFINED or no_config):  # which may crash ANGLE
                raise EGLError(error, plan.verdict.reason)
            if self.driver.name == "native" and not error and _aborts(plan, memory):
                raise Unavailable(
                    "Metal is reported to abort on this pitch, so real ANGLE is not asked. This is not its verdict."
                )
            imported = self.driver.import_(memory, request, plan.view)
        except EGLError as refusal:
            self.calls[-1] += f"  // {refusal.error}"
            raise EGLError(refusal.error, plan.reason(refusal.error), refusal.message) from None
        self.note(*imported.view.notes, *[plan.reason(None)] * bool(error))
        return imported

    def attach(self, slot: Slot, imported: Imported) -> None:
        self.detach(slot)
        self.driver.attach(slot, imported)
        slot.imported = imported
        self.collect()

    def detach(self, slot: Slot) -> None:
        if slot.imported and slot.imported.call == "pbuffer":
            self.driver.release(slot, slot.imported)
        slot.imported = None

    def size_to_sample(self, slot: Slot) -> tuple[int, int]:
        """With a note where the samples will be black."""
        if slot.imported and incomplete(slot):
            self.note(INTEGER_NOTE if slot.imported.view.layout.integer else MIPMAP_NOTE)
        return slot.imported.view.size if slot.imported else (1, 1)

    def collect(self) -> None:
        """Frees each destroyed thing that nothing uses any more."""
        while unused := next((each for each in self.labels if each not in self.alive and not self._used(each)), None):
            del self.labels[unused]
            with suppress(Unavailable):  # a lost context has freed it already
                self._free(unused)

    def _used(self, thing: Thing) -> bool:
        if isinstance(thing, Imported):
            return thing is self.surface or self.slot_of(thing) is not None
        return isinstance(thing, Memory) and bool(self.imports_of(thing))

    def _free(self, thing: Thing) -> None:
        if isinstance(thing, Imported):
            self.driver.destroy(thing)
        elif isinstance(thing, Slot):
            try:
                self.detach(thing)
            finally:
                self.driver.delete_texture(thing)
        else:
            thing.close()
