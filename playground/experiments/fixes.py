"""From a refusal to the nearest experiment that imports."""

from collections.abc import Mapping

from ..code import attributes
from ..paths import PATHS
from ..paths.rules import Fix, RuleSet
from ..tokens import name_of
from . import saved
from .options import Options, Same, decoded, job_of

_MEANINGS = {  # of the settings whose own words would not tell a programmer what to do
    ("context", "current"): "pass EGL_NO_CONTEXT",
    ("device", "display"): "make the texture on ANGLE's device",
    ("display", "its own"): "ask for the texture's own back end",
    ("passed", "surface"): "pass the IOSurface itself",
    ("passed", "what it asks for"): "pass what the buffer type asks for",
}


def mended(experiment: Same, fix: Fix) -> Same:
    changes = {key: value for key, value in fix.items() if isinstance(key, str)}
    edits = {key: value for key, value in fix.items() if not isinstance(key, str)}
    request = job_of(experiment).plan.request
    if edits or ("buffer_type" in changes and "attributes" not in changes and isinstance(experiment.attributes, str)):
        # Pasted text gives way to the list that it meant, so what else it said has to be kept as well.
        pasted_type = request.buffer_type != PATHS[experiment.path].buffer_type(experiment.call)
        changes.setdefault("buffer_type", request.buffer_type if pasted_type else experiment.buffer_type)
        merged = {**request.attributes, **edits}
        changes |= {"attributes": {k: v for k, v in merged.items() if v is not None}, "values": None}
    if changes.get("call") == "image" and experiment.draw:
        changes["draw"] = experiment.draw.by_texture()
    if changes.get("values", True) is None and isinstance(experiment.config, str):  # whose variables go too
        changes.setdefault("config", request.wanted)
    if "format" in changes:
        return decoded(experiment).replace(**changes, plane=0)
    return (decoded(experiment) if "layers" in changes else experiment).replace(**changes)


def judged_by(experiment: Same, rules: RuleSet) -> Same:
    """The very same call, with another rule set deciding. The list that is written for you may differ between them."""
    if rules == experiment.rules:
        return experiment
    other, listed = experiment.replace(rules=rules), job_of(experiment).plan.request.attributes
    return other if job_of(other).plan.request.attributes == listed else other.replace(attributes=listed)


def nearest_that_imports(experiment: Same) -> Same | None:
    # Each step mends the first refusal, which uncovers the next. A list can hold a mistake in every attribute.
    for _ in range(len(job_of(experiment).plan.request.attributes) + 20):
        plan = job_of(experiment).plan
        if not plan.verdict.error:
            return experiment
        if len(plan.request.attributes) > 100:  # mending one at a time would take quadratic time
            experiment = experiment.replace(attributes=None, values=None)
        else:
            experiment = mended(experiment, plan.verdict.edits)
    return None


def in_words(before: Options, after: Options) -> list[str]:
    """How two experiments differ, as instructions."""
    old, new = ({"format": e.format, "call": e.call, **saved.changed_options(e)} for e in (before, after))
    was, now = (job_of(experiment).plan.request for experiment in (before, after))
    names = [name for name in old | new if old.get(name) != new.get(name)]
    if was.buffer_type != now.buffer_type and before.call == after.call:
        names = [*dict.fromkeys([*names, "buffer_type"])]  # which pasted text may have given
    new = {**now.buffer.fields, "context": after.context, "buffer_type": name_of(now.buffer_type), **new}
    found = [
        _instruction(name, " | ".join(value) if isinstance(value, list | tuple) else str(value))
        for name in names
        if name not in ("attributes", "values", "size", "pitch", "plane", "slice", "draw", "config")
        and (value := new.get(name)) != old.get(name)
    ]
    config = _edits(was.wanted or {}, now.wanted or {})
    return (
        found + [f"{edit} in the list for eglChooseConfig" for edit in config] + _edits(was.attributes, now.attributes)
    )


def _instruction(name: str, value: str) -> str:
    return f"{_MEANINGS[name, value]} ({name}={value!r})" if (name, value) in _MEANINGS else f"set {name} to {value}"


def _edits(before: Mapping[int, int], after: Mapping[int, int]) -> list[str]:
    had, has = attributes.named(before), attributes.named(after)
    removed = [f"remove {key}" for key in had if key not in has][:20]
    return removed + [f"set {key} to {value}" for key, value in has.items() if had.get(key) != value]
