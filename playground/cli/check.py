"""Checks the imports in a source file, or in standard input. The exit status is 1 for a refusal."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import limits
from ..checking.report import check
from .status import BAD_INPUT, FAILED, FINE


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", help="your code or a log. Without it, standard input")
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def main(arguments: Namespace) -> int:
    if arguments.file != "-":
        report = check(Path(arguments.file))
    else:  # as bytes where there are any, since a pipe may carry UTF-16
        report = check(getattr(sys.stdin, "buffer", sys.stdin).read(4 * limits.TEXT + 4))
    found = report.to_dict()
    print(json.dumps(found, indent=1) if arguments.json else report)
    if any(result.error for result in report.results):
        return FAILED
    return FINE if report.results or found["log"] else BAD_INPUT
