"""Lists what changed between two matrices that were saved as JSON."""

from argparse import ArgumentParser, Namespace

from ..matrices.matrix import Matrix
from .status import FAILED, FINE


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("before")
    parser.add_argument("after")


def main(arguments: Namespace) -> int:
    before, after = Matrix.load(arguments.before), Matrix.load(arguments.after)
    changes = before.compare(after)
    print(f"Before: {'; '.join(before.renderers)}\nAfter:  {'; '.join(after.renderers)}")
    print(*changes, f"{len(changes)} cells changed.", sep="\n")
    return FINE if after.passed else FAILED
