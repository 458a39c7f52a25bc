"""The exit statuses, and the version."""

from importlib.metadata import PackageNotFoundError, version

FINE, FAILED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def installed_version() -> str:
    try:
        return version("angle-playground")
    except PackageNotFoundError:
        return "(not installed)"
