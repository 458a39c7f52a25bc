"""Rewrites what is made from the code: three pages, and with `--notebooks` the lessons' saved outputs."""

import inspect
import re
import sys
import tempfile
from pathlib import Path
from typing import Any

import playground as pg
from playground.diagnosis import catalogue
from playground.experiments.options import job_of
from playground.paths import FIELDS, PATHS

DOCS = Path(__file__).parent
GENERATED = "<!-- docs/generate.py writes this page. Change that, not this. -->"


def table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in (head, ["---"] * len(head), *rows))


def answer(error: str | None) -> str:
    return f"`{error}`" if error else "imports"


def formats() -> str:
    parts = [
        f"# Formats\n\n{GENERATED}",
        "Channels are listed from the lowest bit of a little-endian texel up. The verdicts are for each path's default "
        "call and back end, with the right attributes. A name may be given without its prefix, in any letter case, or "
        "as its number. Where the layout is only a kind, such as block-compressed, there is a verdict and no picture.",
    ]
    for name, path in PATHS.items():
        rows = []
        for row in pg.formats(name, "all"):
            verdicts = job_of(pg.Experiment(name, row)).plan.verdicts
            number = f"'{row.fourcc}'" if name == "iosurface" else str(row.number or "")
            video = f"; {row.yuv.bits}-bit YUV, {row.yuv.range} range" if row.yuv else ""
            layout = row.unmodelled or " + ".join(map(str, row.planes)) + video
            rows.append([f"`{row.name}`", number, layout, *(answer(verdict.error) for verdict in verdicts.values())])
        parts += [
            f"## {path.title}",
            table(["Format", "FourCC" if name == "iosurface" else "Number", "In memory", "Spec", "ANGLE"], rows),
        ]
    return "\n\n".join(parts) + "\n"


def differences() -> str:
    parts = [
        f"# The spec against ANGLE\n\n{GENERATED}",
        "Each row is an experiment on which the two rule sets give different answers, found by running the rules. "
        "[Rules](rules.md) says where each set comes from, and lists the differences that show only after the import.",
    ]
    cases = list(catalogue.differences())
    for name, path in PATHS.items():
        rows = [
            [
                case.topic,
                *(answer(verdict.error) for verdict in case.verdicts.values()),
                "<br>".join(verdict.origin for verdict in case.verdicts.values() if verdict.origin),
            ]
            for case in cases
            if case.experiment.path == name
        ]
        parts += [f"## {path.title}", table(["Case", "Spec", "ANGLE", "Origin of the refusals"], rows)]
    return "\n\n".join(parts) + "\n"


def arguments() -> str:
    parameters, text = inspect.signature(pg.run).parameters, pg.Experiment.__init__.__doc__ or ""
    parts = [
        f"# The arguments of an experiment\n\n{GENERATED}",
        "`pg.run` and `pg.Experiment` take the same arguments, and `pg.run?` shows them in a notebook. All but the "
        "first two are keywords. Where an argument is only for some paths, they are named in brackets.",
    ]
    for title, lines in re.findall(r"^(\w.*):\n((?:    .*\n?)+)", text, re.M):
        rows = []
        for name, meaning in re.findall(r"    (\w+): (.*)", lines):
            default, annotation = parameters[name].default, str(parameters[name].annotation)
            choices = [choice for field in FIELDS.get(name, {}).values() for choice in field.choices]
            choices = choices or re.findall(r"'([\w-]+)'", annotation)
            shown = "required" if default is inspect.Parameter.empty else f"`{default!r}`"
            rows.append([f"`{name}`", shown, ", ".join(f"`{choice}`" for choice in dict.fromkeys(choices)), meaning])
        parts += [f"## {title}", table(["Argument", "Default", "Choices", "Meaning"], rows)]
    return "\n\n".join(parts) + "\n"


PAGES = {"arguments.md": arguments, "formats.md": formats, "spec-against-angle.md": differences}


def plain_outputs(output: Any) -> list[Any]:
    """A picture and text in place of HTML and widgets, which GitHub does not show."""
    import nbformat

    if "data" not in output:
        return [output]
    data = output.data
    is_widget = "application/vnd.jupyter.widget-view+json" in data
    kept = ["image/png", "image/svg+xml"] + ["text/plain"] * (
        not is_widget and not data["text/plain"].startswith("<PIL")
    )
    if is_widget and "image/png" not in data and (report := data["text/plain"].partition("\n")[2]):
        return [nbformat.v4.new_output("stream", text=report)]
    return [nbformat.v4.new_output("display_data", {kind: data[kind]}) for kind in kept if kind in data]


def refresh(file: Path) -> None:
    import nbformat

    sys.path.append(str(DOCS.parent / "tests" / "support"))
    import lessons

    notebook = nbformat.read(file, 4)
    metadata = dict(notebook.metadata)
    with tempfile.TemporaryDirectory() as folder:
        lessons.execute(notebook, folder)
    notebook.metadata = nbformat.from_dict(metadata)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.execution_count = None
            cell.outputs = [plain for output in cell.outputs for plain in plain_outputs(output)]
    nbformat.write(notebook, file)


if __name__ == "__main__":
    for page, write in PAGES.items():
        (DOCS / page).write_text(write(), encoding="utf-8")
    for lesson in sorted(DOCS.parent.glob("notebooks/*.ipynb")) if "--notebooks" in sys.argv else []:
        refresh(lesson)
