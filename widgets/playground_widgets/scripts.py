"""The browser's side: ES modules in static/, linked into the single module that anywidget takes."""

import re
from pathlib import Path

_STATIC = Path(__file__).with_name("static")
_IMPORT = re.compile(r'^import \{[^}]*\} from "\./([\w.]+)";\n', re.M)


def read(name: str) -> str:
    return (_STATIC / name).read_text(encoding="utf-8")


def module(file: str, part: str) -> str:
    """A widget that shows `part`, a class in `file`. The files share one scope, so no two may define one name."""
    linked: dict[str, str] = {}

    def add(name: str) -> None:
        if name not in linked:
            for needed in _IMPORT.findall(text := read(name)):
                add(needed)
            linked[name] = re.sub("^export ", "", _IMPORT.sub("", text), flags=re.M)

    add("link.js")
    add(file)
    return "\n".join([*linked.values(), f"export default widget({part});"])
