"""The shipped cases on this machine's native driver, against the rules and against `reference`."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import Unavailable, WorkerError
from ..experiments.experiment import Experiment, Result, outcome_of
from . import precision

CASES = Path(__file__).with_name("cases")


@dataclass
class Verification:
    counts: Counter[str] = field(default_factory=Counter)  # "agree", "disagree" and "cannot be run here"
    disagreements: list[str] = field(default_factory=list)
    limits: Counter[str] = field(default_factory=Counter)
    renderers: set[str] = field(default_factory=set)


def cases(paths: Sequence[str]) -> Iterator[tuple[str, Experiment]]:
    for file in sorted(CASES.glob("*.json")):
        for index, case in enumerate(json.loads(file.read_text(encoding="utf-8"))):
            if case["experiment"]["path"] in paths:
                yield f"{file.stem} {index}", Experiment.from_dict(case["experiment"] | {"rules": "angle"})


def _difference(real: Result, ours: Result) -> str | None:
    if real.error != ours.error:
        answers = f"ANGLE answered {real.error or 'success'}, and the rules say {ours.error or 'success'}."
        return f"{answers} {real.message or ''}"
    if real.limit or (real.pixels is None and ours.pixels is None):
        return None
    if real.pixels is None or ours.pixels is None or real.pixels.shape != ours.pixels.shape:
        return "ANGLE and the reference do not both give pixels of one size."
    allowed = precision.tolerance(outcome_of(ours).job.plan.view.layout, ours.pixels, bool(ours.experiment.draw))
    apart = precision.difference(real.pixels, ours.pixels)
    return f"The pixels differ by up to {apart.max():.4g}." if (apart > allowed + 1e-6).any() else None


def verify(paths: Sequence[str]) -> Verification:
    found = Verification()
    for name, experiment in cases(paths):
        try:
            real, ours = (experiment.replace(driver=driver).run() for driver in ("native", "reference"))
        except Unavailable as limit:
            found.counts["cannot be run here"] += 1
            found.limits[str(limit)] += 1
            continue
        except WorkerError as crash:
            difference: str | None = str(crash).splitlines()[0]
        else:
            difference = _difference(real, ours)
            found.renderers.add(real.renderer)
            found.limits.update([real.limit] if real.limit else [])
        found.counts["disagree" if difference else "agree"] += 1
        found.disagreements += [f"{name} ({experiment.path} {experiment.format}): {difference}"] * bool(difference)
    return found
