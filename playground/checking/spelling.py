"""A platform's name, written the way that a text writes its neighbours."""

import re

from ..formats.names import core_video_name, dawn_name, find_format
from ..formats.tables import PathName


def _styled(model: str, name: str) -> str:
    """`name` in the letter case of `model`."""
    if not re.search("[a-z]", model):
        return name
    if not re.search("[a-z]", name):
        words = [word if re.search(r"\d", word) else word.title() for word in name.split("_")]
        name = ("_" if "_" in model else "").join(words).replace("Unorm", "UNorm" if "UNorm" in model else "Unorm")
        name = name.replace("Srgb", "SRgb" if "UNorm" in model else "Srgb")
    if model[0].islower():
        return re.sub("^[A-Z]+", lambda match: match[0].lower(), name).replace("_sRGB", "_srgb")
    return name


def respelled(model: str, meant: str, name: str) -> str:
    """`model` is how the text writes the name `meant`: `egl::NONE`, `LOCAL_EGL_NONE`, `BindFlags.Shared`, `.type2D`."""
    scope, last = re.fullmatch(r"(.*(?:\.|::))?(.*)", model, re.S).groups("")  # type: ignore[union-attr]
    last, meant = (re.sub("_(?:EXT|KHR|OES)$", "", word) for word in (last, meant))
    for cut in (match.start() for match in re.finditer(r"(?<![^_])[A-Za-z0-9]|(?<=[a-zL])[A-Z0-9]", meant)):
        pattern = "_?".join(meant[cut:].replace("_", ""))
        if (written := re.search(f"{pattern}$", last, re.IGNORECASE)) and name.startswith(meant[:cut]):
            return scope + last[: written.start()] + _styled(written[0], name[cut:])
    if scope and meant.startswith("EGL_") and name.startswith("GL_") and not last.endswith(meant):
        return re.sub("(?i)e(gl)", lambda match: match[1].title() if match[0].istitle() else match[1], scope) + name[3:]
    return name


def format_like(model: str, path: PathName, meant: str, name: str) -> str:
    number = find_format(path, name).number
    if model[:1].isdigit() and number is not None:
        return f"0x{number:08X}" if path == "iosurface" else str(number)
    if model[-1:] in "'\"":
        return model.replace(meant, name)
    if path == "iosurface":
        return core_video_name(name) or f"'{name}'"
    if path == "webgpu" and not model.split(".")[-1].islower():
        return respelled(model, dawn_name(meant), dawn_name(name))
    return respelled(model, meant, name.replace("-", "_"))
