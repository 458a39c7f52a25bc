"""What all widgets share: requests from the browser, errors shown in place, and letting go when a cell reruns."""

import threading
import weakref
from typing import Any

import anywidget
import traitlets
from IPython import get_ipython

from playground import BadInput, PlaygroundError

from . import scripts
from .stills import still_of

Reply = tuple[dict[str, Any], list[Any]]
# ipywidgets keeps every widget alive. For each notebook cell: the run that made these widgets.
_made_by: dict[str, tuple[str, "weakref.WeakSet[Widget]"]] = {}


def explained(error: Exception) -> str:
    return str(error) if isinstance(error, PlaygroundError) else f"Unexpected {type(error).__name__}: {error}"


class Widget(anywidget.AnyWidget):
    """A request {"do": "name", ...} calls the method `_do_name`, and is always answered."""

    _css = scripts.read("widget.css")
    _answered = traitlets.Unicode().tag(sync=True)  # a request whose only reply is the state that goes with this

    def __init__(self, **traits: object) -> None:
        if unknown := [name for name in traits if not self.has_trait(name)]:  # ipywidgets would ignore it
            raise BadInput(f"{type(self).__name__} has no trait called {unknown[0]!r}.")
        self._busy = threading.RLock()  # cells and callbacks run on different threads
        self._shares_layout = not isinstance(traits.get("layout", {}), dict)
        super().__init__(**traits)
        self.on_msg(self._on_request)
        # ipykernel 7.4 routes a request to the thread that last spoke on the comm, which at first is the cells' own and
        # may be busy. Our requests are not replies, so they go to the thread that the browser asked for.
        self.comm._reply_subshell_for = lambda data, asked_for: asked_for
        self._replace_earlier_run()

    def _replace_earlier_run(self) -> None:
        kernel = getattr(get_ipython(), "kernel", None)
        request = kernel.get_parent() if hasattr(kernel, "get_parent") else {}  # type: ignore[union-attr]
        if cell := request.get("metadata", {}).get("cellId"):
            run, widgets = _made_by.get(cell, ("", weakref.WeakSet()))
            if run != request["header"]["msg_id"]:
                for widget in list(widgets):
                    widget.close()
                run, widgets = _made_by[cell] = request["header"]["msg_id"], weakref.WeakSet()
            widgets.add(self)

    def _on_request(self, _: Any, request: dict[str, Any], buffers: list[memoryview]) -> None:
        arguments = dict(request.get("with", {}), **({"data": buffers[0]} if buffers else {}))
        try:
            with self._busy, self.hold_sync():
                if not (answer := getattr(self, f"_do_{request['do']}")(**arguments)):
                    self._answered = str(request.get("id"))
                    return
            reply, blobs = answer
        except Exception as error:
            reply, blobs = {"failed": explained(error)}, []
        self.send({"id": request.get("id"), "reply": reply}, blobs)

    def _repr_mimebundle_(self, **options: object) -> tuple[dict[str, object], dict[str, object]]:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return data | still_of(self), metadata

    _ipython_display_ = None  # that of ipywidgets 7 would leave the still out

    def close(self) -> None:
        if self.comm is not None and not self._shares_layout:
            self.layout.close()
        super().close()

    def __del__(self) -> None:
        """An open widget is finalised only as Python exits, when `close` can no longer work."""
