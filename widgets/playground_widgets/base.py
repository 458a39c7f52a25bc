"""What both widgets share: requests from the browser, errors shown in place, and letting go when a cell reruns."""

import threading
import weakref
from pathlib import Path
from typing import Any

import anywidget
from IPython import get_ipython

from playground import PlaygroundError

Reply = tuple[dict[str, Any], list[Any]]
_STATIC = Path(__file__).with_name("static")
# ipywidgets keeps every widget alive. For each notebook cell: the run that made these widgets.
_made_by: dict[str, tuple[str, "weakref.WeakSet[Widget]"]] = {}


def static(*names: str) -> str:
    """The files joined into one module or style sheet, which is all the build step there is."""
    return "\n".join((_STATIC / name).read_text(encoding="utf-8") for name in names)


def explained(error: Exception) -> str:
    return str(error) if isinstance(error, PlaygroundError) else f"Unexpected {type(error).__name__}: {error}"


class Widget(anywidget.AnyWidget):
    """A request {"do": "name", ...} calls the method `_do_name`, and is always answered."""

    _css = static("widget.css")

    def __init__(self) -> None:
        self._busy = threading.RLock()  # cells and callbacks run on different threads
        super().__init__()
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
            with self._busy:
                reply, blobs = getattr(self, f"_do_{request['do']}")(**arguments) or ({}, [])
        except Exception as error:
            reply, blobs = {"failed": explained(error)}, []
        self.send({"id": request.get("id"), "reply": reply}, blobs)

    def _still(self) -> dict[str, Any]:
        """What a saved notebook shows where widgets do not run."""
        raise NotImplementedError

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return data | self._still(), metadata

    def close(self) -> None:
        if self.comm is not None:
            self.layout.close()
        super().close()

    def __del__(self) -> None:
        """An open widget is finalised only as Python exits, when `close` can no longer work."""
