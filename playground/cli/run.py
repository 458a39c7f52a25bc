"""Runs a saved experiment, or a path and a format. The exit status is 1 for a refusal, and 2 for bad input."""

import json
import os
import sys
from argparse import ArgumentParser, Namespace

from .. import files
from ..drivers import DRIVERS
from ..experiments.experiment import Experiment
from ..experiments.pictures import png_of
from ..paths import PATHS
from ..paths.rules import RULE_SETS
from .status import FAILED, FINE


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help=f"a saved experiment, or a path: {', '.join(PATHS)}")
    parser.add_argument("format", nargs="?", help="such as BGRA")
    parser.add_argument("--source", metavar="FILE", help="a picture or raw frame, in place of the test card")
    parser.add_argument("--size", metavar="WxH")
    parser.add_argument("--rules", choices=RULE_SETS, help="which verdict decides")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--png", metavar="FILE", help="save the picture")
    parser.add_argument("--driver", choices=DRIVERS, help="who samples")


def main(arguments: Namespace) -> int:
    names = "format", "source", "size", "rules", "driver"
    options = {name: value for name in names if (value := getattr(arguments, name)) is not None}
    # A word that names no file is taken for a path, so that a misspelled one gets its suggestion.
    if arguments.file.isalnum() and not os.path.isfile(arguments.file):
        result = Experiment(arguments.file, **options).run()
    else:
        result = Experiment.load(arguments.file).replace(**options).run()
    if arguments.png and result.image:
        files.write(arguments.png, png_of(result.image))
    elif arguments.png:
        print(f"There is no picture, so {arguments.png} was not written.", file=sys.stderr)
    print(json.dumps(result.to_dict(), indent=1) if arguments.json else result)
    return FAILED if result.error else FINE
