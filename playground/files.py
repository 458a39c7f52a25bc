"""Reading and writing users' files, with errors that name the file and the cause."""

import codecs
import json
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from . import limits
from .errors import BadInput, brief, suggestion

File = str | os.PathLike[str]


def _named(file: File) -> str:
    if not isinstance(file, str | os.PathLike) or "\0" in str(file):
        raise BadInput(f"A file is given by its name, not as {brief(file)}.")
    return os.fspath(file)


def make_folder(folder: File) -> Path:
    path = Path(_named(folder)).expanduser()
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInput(f"Cannot create the folder {folder}: {error.strerror}.") from None
    return path


def _located(file: File) -> Path:
    """The path, without the quotes and spaces that "Copy as path" and pasting add."""
    name = _named(file)
    return Path(os.path.expanduser(name if os.path.exists(name) else name.strip().strip("\"'")))


@contextmanager
def opened(file: File) -> Iterator[BinaryIO]:
    path = _located(file)
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise BadInput(f"{path} is not a file.")
        stream = path.open("rb")
    except FileNotFoundError:
        beside = os.listdir(path.parent) if os.access(path.parent, os.R_OK) else []
        raise BadInput(f"There is no file {path}.{suggestion(path.name, beside[:2000])}") from None
    except BadInput:
        raise
    except (OSError, ValueError) as error:
        raise BadInput(f"Cannot read {str(path)[:200]}: {getattr(error, 'strerror', None) or error}.") from None
    with stream:
        yield stream


def length(stream: BinaryIO) -> int:
    size = stream.seek(0, os.SEEK_END)
    stream.seek(0)
    return size


def read_text(file: File, limit: int = limits.BYTES) -> str:
    with opened(file) as stream:
        limits.check_bytes(str(file), length(stream), limit)
        return decode_text(stream.read())


def read_json(file: File, limit: int = limits.BYTES) -> Any:
    text = read_text(file, limit)
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise BadInput(f"{file} is damaged or is not JSON: {error}.") from None


def decode_text(data: bytes) -> str:
    """Text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or Windows-1252."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 4:
        return data.decode("utf-16-be" if even > odd else "utf-16-le", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def write(file: File, content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves what was there."""
    path = Path(os.path.realpath(os.path.expanduser(_named(file))))
    draft = path.with_name(f".{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content)
            stream.flush()
            os.fsync(stream.fileno())
        if path.is_file():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        os.replace(draft, path)
    except OSError as error:
        raise BadInput(f"Cannot write {file}: {error.strerror or error}.") from None
    finally:
        if draft.exists():
            draft.unlink()
