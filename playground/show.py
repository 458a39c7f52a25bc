"""A result as text, as HTML and as a PNG. Whatever came from the user is escaped."""

import base64
import io
from html import escape
from typing import TYPE_CHECKING

from . import attributes, saved
from .drivers.base import FIDELITIES
from .errors import brief
from .experiment import Experiment
from .formats import codec
from .formats.codec import Array
from .formats.layout import RGBA8
from .tokens import name_of

if TYPE_CHECKING:
    from PIL.Image import Image

    from .result import Result

LONGEST_SIDE = 1024  # a larger picture is shown by every nth texel
CHECKERBOARD = "background:repeating-conic-gradient(#999 0 25%,#ccc 0 50%) 0 0/16px 16px"


def changes(before: Experiment, after: Experiment) -> list[str]:
    """How two experiments differ, as instructions."""
    old, new = ({"format": e.format, "call": e.call, **saved.changed_options(e)} for e in (before, after))
    names = [name for name in old | new if old.get(name) != new.get(name)]
    shown = {"device": "display", "context": "current", "buffer_type": name_of(after._import.request.buffer_type)}
    shown["usage"] = after._description.usage or ""
    found = []
    if before._import.request.buffer_type != after._import.request.buffer_type and before.call == after.call:
        names = [*dict.fromkeys([*names, "buffer_type"])]  # which pasted text may have given
    for name in names:
        if name not in ("attributes", "values", "size", "pitch", "plane", "slice", "draw"):
            value = new.get(name, shown.get(name))
            if value != old.get(name):
                found.append(f"set {name} to {' | '.join(value) if isinstance(value, list) else value}")
    had, has = (attributes.named(e._import.request.attributes) for e in (before, after))
    found += [f"remove {key}" for key in had if key not in has][:20]
    return found + [f"set {key} to {value}" for key, value in has.items() if had.get(key) != value]


def png_of(image: "Image") -> bytes:
    stream = io.BytesIO()
    image.save(stream, "PNG")
    return stream.getvalue()


def png(shown: Array) -> bytes:
    from PIL import Image

    return png_of(Image.fromarray(codec.store(RGBA8, shown)))


def data_url(image: bytes) -> str:
    return "data:image/png;base64," + base64.b64encode(image).decode()


def _step(result: "Result") -> int:
    return -(-max(result.experiment.size) // LONGEST_SIDE)


def as_png(result: "Result") -> bytes | None:
    return None if result.pixels is None else png(result._shown(_step(result)))


def _title(result: "Result") -> str:
    experiment = result.experiment
    source = f", from {experiment.source.name}" if hasattr(experiment.source, "name") else ""
    return "{} {} {}x{} by {}{}".format(experiment.path, experiment.format, *experiment.size, experiment.call, source)


def _remarks(result: "Result") -> list[tuple[str, str]]:
    remarks = [("ANGLE says", result.message or ""), ("Limit of this machine", result.limit or "")]
    remarks.append(("Fix", "; ".join(result._fix_in_words()) + "." if result.fix else ""))
    remarks += [("Note", note) for note in result.notes]
    if result.disagree:
        other = "angle" if result._decided.rules == "spec" else "spec"
        remarks.append((f"By the {other} rules", result.verdicts[other].reason))
    if result.driver == "reference":
        remarks.append(("Why not GL", result.passed_over.get("gles", "")))
    return [(label, text) for label, text in remarks if text]


def as_text(result: "Result") -> str:
    lines = [f"{_title(result)}: {result.error or 'imported'}", result.reason]
    lines += [f"{label}: {text}" for label, text in _remarks(result)]
    lines.append(f"Fidelity: {result.fidelity} ({result.renderer})")
    pairs = [f"{key}, {value}" for key, value in result.attributes.items()]
    return "\n".join([*lines, f"Attributes: {', '.join([*pairs, 'EGL_NONE'])}"])


def as_html(result: "Result") -> str:
    picture = ""
    if image := as_png(result):
        width = result.experiment.size[0] // _step(result)
        zoom = max(1, 160 // max(result.experiment.size))
        caption = f"<br><small>Every {_step(result)} texels of {brief(result.experiment.size)}</small>" * (
            _step(result) > 1
        )
        picture = (
            f'<div><img alt="The sampled texture" src="{data_url(image)}" width="{min(width * zoom, 512)}" '
            f'style="image-rendering:pixelated;max-width:100%;{CHECKERBOARD}">{caption}</div>'
        )
    at_fault = set(map(name_of, result._decided._import.verdict.attributes))
    rows = [
        f"<b>{key}, {value},  ← at fault</b>" if key in at_fault else f"{key}, {value},"
        for key, value in result.attributes.items()
    ]
    colour, mark = ("#d32f2f", f"✕ {result.error}") if result.error else ("#2e7d32", "✓ Imported")
    remarks = "".join(f"<div><b>{label}:</b> {escape(text)}</div>" for label, text in _remarks(result))
    listing = "\n".join([*rows, "EGL_NONE"])
    return (
        # The two classes keep MathJax from reading dollar signs in users' text.
        '<div class="tex2jax_ignore mathjax_ignore" style="display:flex;flex-wrap:wrap;gap:14px">'
        f'{picture}<div style="flex:1 1 300px;min-width:0;overflow-wrap:anywhere;line-height:1.5">'
        f'<div><b style="background:{colour};color:#fff;padding:2px 8px;border-radius:4px">{mark}</b> '
        f"{escape(_title(result))}</div><div>{escape(result.reason)}</div>{remarks}"
        f'<pre style="margin:6px 0;font-size:11px;white-space:pre-wrap">{listing}</pre>'
        f"<small><b>{result.fidelity}</b>: {FIDELITIES[result.fidelity]}<br>{escape(result.renderer)}</small>"
        "</div></div>"
    )
