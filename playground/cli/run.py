"""Runs a saved experiment. The exit status is 1 for a refusal, and 2 for bad input."""

import json
import sys
from argparse import ArgumentParser, Namespace

from .. import files
from ..drivers import DRIVERS
from ..experiments.experiment import Experiment
from ..experiments.pictures import png_of
from .status import FAILED, FINE


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.add_argument("--png", metavar="FILE", help="save the picture")
    parser.add_argument("--driver", choices=DRIVERS, help="in place of the file's")


def main(arguments: Namespace) -> int:
    experiment = Experiment.load(arguments.file)
    result = (experiment.replace(driver=arguments.driver) if arguments.driver else experiment).run()
    if arguments.png and result.image:
        files.write(arguments.png, png_of(result.image))
    elif arguments.png:
        print(f"There is no picture, so {arguments.png} was not written.", file=sys.stderr)
    print(json.dumps(result.to_dict(), indent=1) if arguments.json else result)
    return FAILED if result.error else FINE
