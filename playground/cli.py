"""The command `playground`."""

import argparse
import io
import json
import sys
from collections.abc import Sequence
from pathlib import Path

from . import files
from .drivers import DRIVERS
from .errors import PlaygroundError
from .experiment import Experiment
from .paths import PATHS
from .paths.rules import RULE_SETS
from .show import png_of

FINE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def _lab(arguments: argparse.Namespace) -> int:
    from . import lab

    return lab.start(arguments.dir, arguments.port, not arguments.no_browser)


def _run(arguments: argparse.Namespace) -> int:
    experiment = Experiment.load(arguments.file)
    result = (experiment.replace(driver=arguments.driver) if arguments.driver else experiment).run()
    if arguments.png and result.image:
        files.write(arguments.png, png_of(result.image))
    elif arguments.png:
        print(f"There is no picture, so {arguments.png} was not written.", file=sys.stderr)
    print(json.dumps(result.to_dict(), indent=1) if arguments.json else result)
    return FAILED if result.error else FINE


def _export(arguments: argparse.Namespace) -> int:
    print(Experiment.load(arguments.file).to_program().save(arguments.folder))
    return FINE


def _lookup(arguments: argparse.Namespace) -> int:
    from .dictionary import lookup

    print(lookup(" ".join(arguments.token), arguments.path))
    return FINE


def _matrix(arguments: argparse.Namespace) -> int:
    from .survey import kind_of, matrix

    for file in arguments.output:  # before the work, not after it
        kind_of(file)
    done = matrix(arguments.path, arguments.driver or "auto", rules=arguments.rules, progress=sys.stderr.isatty())
    print(done.to_json() if arguments.json else done)
    for file in arguments.output:
        done.save(file)
    return FINE if done.passed else FAILED


def _compare(arguments: argparse.Namespace) -> int:
    from .survey import Matrix

    before, after = Matrix.load(arguments.before), Matrix.load(arguments.after)
    changes = before.compare(after)
    print(f"Before: {'; '.join(before.renderers)}\nAfter:  {'; '.join(after.renderers)}")
    print(*changes, f"{len(changes)} cells changed.", sep="\n")
    return FINE if after.passed else FAILED


def _doctor(arguments: argparse.Namespace) -> int:
    from . import doctor

    print(doctor.report(doctor.examine()))
    return FINE


def _setup_wine(arguments: argparse.Namespace) -> int:
    from .wine import setup

    def report(line: str) -> None:
        print(line, flush=True)

    if arguments.remove:
        setup.remove(report)
    else:
        setup.install(report, arguments.python_zip)
    return FINE


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="playground", description="Without a command, opens JupyterLab on the first lesson."
    )
    top.add_argument(
        "--dir",
        type=Path,
        default=Path("~/angle-playground-notebooks"),
        help="where your notebooks are kept (default: %(default)s)",
    )
    top.add_argument("--port", type=int, help="the port to listen on, on loopback")
    top.add_argument("--no-browser", action="store_true", help="print the address, and open no browser")
    top.set_defaults(command=_lab)
    commands = top.add_subparsers(metavar="COMMAND")

    def command(name: str, function: object, help: str) -> argparse.ArgumentParser:
        made = commands.add_parser(name, help=help, description=help)
        made.set_defaults(command=function)
        return made

    run = command("run", _run, "run a saved experiment; exit status 1 for a refusal, 2 for bad input")
    run.add_argument("file")
    run.add_argument("--json", action="store_true", help="print the result as JSON")
    run.add_argument("--png", metavar="FILE", help="save the picture")
    run.add_argument("--driver", choices=DRIVERS, help="in place of the file's")

    export = command("export", _export, "write a saved experiment as a C++ or Objective-C program")
    export.add_argument("file")
    export.add_argument("folder")

    lookup = command("lookup", _lookup, "explain a token or an error, by name or number")
    lookup.add_argument("token", nargs="+")
    lookup.add_argument("--path", choices=list(PATHS), help="list only this path's causes")

    matrix = command("matrix", _matrix, "run every format; exit status 1 for wrong pixels or a missed prediction")
    matrix.add_argument("--path", action="append", choices=list(PATHS), help="may be repeated (default: all)")
    matrix.add_argument("--driver", action="append", choices=DRIVERS, help="may be repeated (default: auto)")
    matrix.add_argument("--rules", choices=RULE_SETS, default="angle", help="default: %(default)s")
    matrix.add_argument("--json", action="store_true", help="print the matrix as JSON")
    matrix.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        metavar="FILE",
        help="save as .html, .json or .csv; may be repeated",
    )

    compare = command("compare", _compare, "list what changed between two matrices saved as JSON")
    compare.add_argument("before")
    compare.add_argument("after")

    command("doctor", _doctor, "say which drivers work, why the others do not, and what to install")

    wine = command("setup-wine", _setup_wine, "download and build the environment for real Direct3D on Linux")
    wine.add_argument(
        "--python-zip", metavar="FILE", help="python.org's embeddable Python 3.11, in place of the download"
    )
    wine.add_argument("--remove", action="store_true", help="delete the environment")
    return top


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a character of a file's name
    try:
        return arguments.command(arguments)
    except PlaygroundError as error:
        print(f"playground: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
