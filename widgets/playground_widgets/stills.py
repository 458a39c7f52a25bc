"""What a saved notebook shows where widgets do not run."""

import ipywidgets
from IPython import get_ipython
from playground_saving import NOT_RUNNING

from playground import Result
from playground.present import results


class Figure(ipywidgets.DOMWidget):
    """A widget that is its own still."""

    def _still(self) -> dict[str, object]:
        raise NotImplementedError

    def _repr_mimebundle_(self, **options: object) -> dict[str, object]:
        return super()._repr_mimebundle_(**options) | still_of(self)


def _figure_in(widget: ipywidgets.Widget) -> Figure | None:
    inside = map(_figure_in, getattr(widget, "children", ()))
    return widget if isinstance(widget, Figure) else next(filter(None, inside), None)


def _result_in(widget: ipywidgets.Widget) -> Result | None:
    """That of a widget of ours or of `interact`, or the first in a box."""
    if isinstance(result := getattr(widget, "result", None), Result):
        return result
    return next(filter(None, map(_result_in, getattr(widget, "children", ()))), None)


def still_of(widget: ipywidgets.Widget) -> dict[str, object]:
    if figure := _figure_in(widget):
        return {"text/plain": NOT_RUNNING, **figure._still()}
    if getattr(widget, "value", None) and (report := getattr(widget, "report", None)):
        return {"text/plain": f"{NOT_RUNNING}\n{report}"}
    result = _result_in(widget)
    png = results.still(result, NOT_RUNNING) if result else None
    return {"text/plain": f"{NOT_RUNNING}\n{result or ''}".strip(), **({"image/png": png} if png else {})}


def add_stills_to_boxes() -> None:
    """A box shows its children through its own output, so their stills have to be put there."""

    def bundle(box: ipywidgets.Box, **options: object) -> dict[str, object]:
        return box._repr_mimebundle_(**options) | (still_of(box) if _result_in(box) or _figure_in(box) else {})

    if (shell := get_ipython()) and hasattr(ipywidgets.Box, "_repr_mimebundle_"):
        shell.display_formatter.mimebundle_formatter.for_type(ipywidgets.Box, bundle)
