"""Runs every format. The exit status is 1 for wrong pixels or a missed prediction."""

import sys
from argparse import ArgumentParser, Namespace

from ..drivers import DRIVERS
from ..matrices.matrix import kind_of, matrix
from ..paths import PATHS
from ..paths.rules import RULE_SETS
from .status import FAILED, FINE


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--path", action="append", choices=list(PATHS), help="may be repeated (default: all)")
    parser.add_argument("--driver", action="append", choices=DRIVERS, help="may be repeated (default: auto)")
    parser.add_argument("--rules", choices=RULE_SETS, default="angle", help="default: %(default)s")
    parser.add_argument("--json", action="store_true", help="print the matrix as JSON")
    saving = "save as .html, .json or .csv; may be repeated"
    parser.add_argument("-o", "--output", action="append", default=[], metavar="FILE", help=saving)


def main(arguments: Namespace) -> int:
    for file in arguments.output:  # before the work, not after it
        kind_of(file)
    done = matrix(arguments.path, arguments.driver or "auto", rules=arguments.rules, progress=sys.stderr.isatty())
    print(done.to_json() if arguments.json else done)
    for file in arguments.output:
        done.save(file)
    return FINE if done.passed else FAILED
