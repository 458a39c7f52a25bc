"""A result as text and as HTML. Whatever came from the user is escaped."""

from collections.abc import Mapping
from html import escape

from ..code import attributes
from ..drivers.base import FIDELITIES
from ..running.job import Outcome
from ..tokens import name_of
from .options import Options
from .pictures import CHECKERBOARD, data_url

Remarks = list[tuple[str, str]]


def step(experiment: Options) -> int:
    """A picture with a side over 1024 is shown by every nth texel."""
    return -(-max(experiment.size) // 1024)


def remarks(outcome: Outcome, fixes: Mapping[str, list[str] | None], notes: list[str]) -> Remarks:
    plan, steps = outcome.job.plan, {rules: "; ".join(fix) + "." if fix else "" for rules, fix in fixes.items()}
    found = [("ANGLE says", outcome.message or ""), ("Limit of this machine", outcome.limit or "")]
    found += [("Fix", steps[plan.rules] * (outcome.error == plan.verdict.error)), *(("Note", note) for note in notes)]
    for rules, other in plan.verdicts.items():
        if other.error != plan.verdict.error or (other.error and other.reason != plan.verdict.reason):
            found += [(f"By the {rules} rules", other.reason), (f"Fix by the {rules} rules", steps[rules])]
    found += [("Why not GL", outcome.passed_over.get("gles", ""))]
    return [(label, text) for label, text in found if text]


def _title(experiment: Options) -> str:
    source = f", from {name}" if (name := getattr(experiment.source, "name", None)) is not None else ""
    return "{} {} {}x{} by {}{}".format(experiment.path, experiment.format, *experiment.size, experiment.call, source)


def as_text(experiment: Options, outcome: Outcome, remarks: Remarks) -> str:
    plan = outcome.job.plan
    lines = [f"{_title(experiment)}: {outcome.error or 'imported'}", plan.reason(outcome.error)]
    lines += [*(f"{label}: {text}" for label, text in remarks), f"Fidelity: {outcome.fidelity} ({outcome.renderer})"]
    return "\n".join(
        [*lines, "Attributes: " + ", ".join([*attributes.written_out(plan.request.attributes), "EGL_NONE"])]
    )


def as_html(experiment: Options, outcome: Outcome, remarks: Remarks, png: bytes | None) -> str:
    plan, picture = outcome.job.plan, ""
    if png:
        width = experiment.size[0] // step(experiment) * max(1, 160 // max(experiment.size))
        caption = f"<br><small>Every {step(experiment)} texels of {experiment.size}</small>" * (step(experiment) > 1)
        caption += "<br><small><b>The buffer's contents</b>, not what GL sampled</small>" * outcome.shows_contents
        picture = (
            f'<div><img alt="The sampled texture" src="{data_url(png)}" width="{min(width, 512)}" '
            f'style="image-rendering:pixelated;max-width:100%;{CHECKERBOARD}">{caption}</div>'
        )
    at_fault = set(map(name_of, plan.verdict.attributes))
    rows = [
        f"<b>{key}, {value},  ← at fault</b>" if key in at_fault else f"{key}, {value},"
        for key, value in attributes.named(plan.request.attributes).items()
    ]
    colour, mark = ("#d32f2f", f"✕ {outcome.error}") if outcome.error else ("#2e7d32", "✓ Imported")
    said = "".join(f"<div><b>{label}:</b> {escape(text)}</div>" for label, text in remarks)
    listing = "\n".join([*rows, "EGL_NONE"])
    return (
        # The two classes keep MathJax from reading dollar signs in users' text.
        '<div class="tex2jax_ignore mathjax_ignore" style="display:flex;flex-wrap:wrap;gap:14px">'
        f'{picture}<div style="flex:1 1 300px;min-width:0;overflow-wrap:anywhere;line-height:1.5">'
        f'<div><b style="background:{colour};color:#fff;padding:2px 8px;border-radius:4px">{mark}</b> '
        f"{escape(_title(experiment))}</div><div>{escape(plan.reason(outcome.error))}</div>{said}"
        f'<pre style="margin:6px 0;font-size:11px;white-space:pre-wrap">{listing}</pre>'
        f"<small><b>{outcome.fidelity}</b>: {FIDELITIES[outcome.fidelity]}<br>{escape(outcome.renderer)}</small>"
        "</div></div>"
    )
