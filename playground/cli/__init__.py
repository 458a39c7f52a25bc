"""The command `playground`. A command is a module with its help as the docstring, `add_arguments` and `main`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from ..errors import PlaygroundError
from . import app, check, compare, doctor, export, lab, lookup, matrix, run, setup_wine
from .status import BAD_INPUT, FAILED, INTERRUPTED, installed_version


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(prog="playground", description=lab.__doc__)
    top.add_argument("--version", action="version", version=f"ANGLE Playground {installed_version()}")
    commands = top.add_subparsers(metavar="COMMAND")
    for command in lab, app, run, check, export, lookup, matrix, compare, doctor, setup_wine:
        name, help = command.__name__.rpartition(".")[2].replace("_", "-"), command.__doc__
        own = top if command is lab else commands.add_parser(name, help=help, description=help)
        own.set_defaults(command=command.main)
        command.add_arguments(own)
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
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
