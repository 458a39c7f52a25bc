"""A Jupyter Server extension that saves the playground's widgets as stills.

A saved widget is only a reference to a model in the kernel. Once that kernel has gone, Jupyter shows "model not found",
and ignores the picture beside the reference. So the reference is left out of the file. This package stands apart from
the others so that the server does not load NumPy.
"""

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jupyter_server.serverapp import ServerApp

_VIEW = "application/vnd.jupyter.widget-view+json"
_IMPORT = re.compile(r"^\s*(import|from) playground(_widgets)?\b", re.M)
NOT_RUNNING = "This is a saved still. To bring it to life, click its cell and press Shift+Enter."


def keep_stills(model: dict[str, Any], **_: object) -> None:
    """Only in notebooks that import the playground, and that do not hold their widgets' state."""
    notebook = model.get("content") if model.get("type") == "notebook" else None
    if not notebook or notebook.get("metadata", {}).get("widgets"):
        return
    cells = [cell for cell in notebook.get("cells", ()) if cell.get("cell_type") == "code"]
    if any(_IMPORT.search("".join(cell["source"])) for cell in cells):
        for data in (output.get("data", {}) for cell in cells for output in cell["outputs"]):
            if data.pop(_VIEW, None) and NOT_RUNNING not in "".join(data.get("text/plain", "")):
                data["text/plain"] = NOT_RUNNING


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: "ServerApp") -> None:
    server.contents_manager.register_pre_save_hook(keep_stills)
