"""An experiment as the Python that repeats it."""

from pprint import pformat

from ..sources.kinds import Raw, Wgsl
from . import saved
from .options import Options

_INLINE = 2000  # bytes of source


def program(experiment: Options) -> str:
    options = {
        name: pformat(value, width=90, sort_dicts=False) for name, value in saved.changed_options(experiment).items()
    }
    source = experiment.source
    if isinstance(source, Wgsl):
        options["source"] = f"pg.Wgsl({source.code!r})"
    elif isinstance(source, Raw) and sum(map(len, source.planes)) <= _INLINE:
        options["source"] = f"[{', '.join(f'bytes.fromhex({plane.hex()!r})' for plane in source.planes)}]"
    elif source and not isinstance(source, Raw) and source.rgba.nbytes <= _INLINE:
        whole = pformat(saved.to_dict(experiment), sort_dicts=False)
        return f"import playground as pg\n\npg.Experiment.from_dict({whole}).run()\n"
    elif source:
        return (
            "import playground as pg\n\n# The source is too large for code. Save the experiment, which holds it, as "
            "experiment.json.\npg.Experiment.load('experiment.json').run()\n"
        )
    arguments = [
        repr(experiment.path),
        repr(experiment.format),
        *(f"{name}={value}" for name, value in options.items()),
    ]
    line = ", ".join(arguments)
    if len(line) > 90 or "\n" in line:
        line = "".join("\n    " + argument.replace("\n", "\n        ") + "," for argument in arguments) + "\n"
    return f"import playground as pg\n\npg.run({line})\n"
