"""The text of the shaders. Nothing here calls GL."""

import re
from typing import NamedTuple

from ...errors import ShaderError
from ...formats.layout import Layout
from ...formats.yuv import Place
from ...tokens import GL
from ..drawing import SCENE_GLSL, scene_scale

_NOT_CODE = re.compile(r"(?:\s|//[^\n]*|/\*.*?\*/|#[ \t]*(?:version|extension)[^\n]*)*+", re.S)
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.S)
_OUTPUT = re.compile(r"\bout\s+(?:(?:low|medium|high)p\s+)?(?P<prefix>[iu]?)vec4\s+(?P<name>\w+)\s*;")
_SRGB = "texel.rgb = mix(texel.rgb / 12.92, pow((texel.rgb + 0.055) / 1.055, vec3(2.4)), step(0.04045, texel.rgb));"


class Shader(NamedTuple):
    text: str
    lines_added: int = 0  # before the user's first line

    @property
    def vertex(self) -> str:
        version = re.match(r"\s*(#\s*version\s+3\d\d\s+es)", self.text)
        head = f"{version[1]}\nin vec2 corner; out vec2 uv;" if version else "attribute vec2 corner; varying vec2 uv;"
        return head + " void main() { uv = corner * 0.5 + 0.5; gl_Position = vec4(corner, 0.0, 1.0); }"

    def error(self, log: str) -> ShaderError:
        """The compiler's log, with its line numbers counted as the user counts them."""
        place = re.compile(r"\b0:(\d+)")
        log = place.sub(lambda match: f"0:{int(match[1]) - self.lines_added}", log.strip("\0 \n"))
        errors = [match for line in log.splitlines() if "error" in line.lower() and (match := place.search(line))]
        line = int(errors[0][1]) if errors else None
        return ShaderError(f"The fragment shader does not compile{f' at line {line}' if line else ''}:\n{log}", line)


def prefix(layout: Layout | None) -> str:
    """What GLSL puts before "vec4" and "sampler" for the layout's numbers."""
    return {"uint": "u", "sint": "i"}.get(layout.kind if layout else "", "")


def _fragment(version: int, kind: str, declarations: str, body: str, extension: str = "") -> Shader:
    """`body` leaves its colour in `texel`."""
    head = ("#version 300 es\n" if version == 3 else "") + (f"#extension {extension} : require\n" if extension else "")
    ports = f"in vec2 uv; out {kind}vec4 colour;" if version == 3 else "varying vec2 uv;"
    result = "colour" if version == 3 else "gl_FragColor"
    precision = "precision highp float; precision highp int;"
    return Shader(f"{head}{precision} {ports}\n{declarations}\nvoid main() {{ {body} {result} = texel; }}")


def _lookup(version: int, target: int, kind: str = "") -> tuple[int, str, str, str]:
    """The language version, sampler type, lookup function and extension for a texture target."""
    if target == GL.TEXTURE_RECTANGLE_ANGLE:
        return 2, "sampler2DRect", "texture2DRect", "GL_ARB_texture_rectangle"
    if target == GL.TEXTURE_EXTERNAL_OES:
        return 2, "samplerExternalOES", "texture2D", "GL_OES_EGL_image_external"
    return version, f"{kind}sampler2D", "texture" if version == 3 else "texture2D", ""


def sampling(version: int, target: int, kind: str, swizzle: str, srgb: bool) -> Shader:
    """Samples at (origin + gl_FragCoord.xy) * scale. `swizzle` may hold 0 and 1."""
    version, sampler, function, extension = _lookup(version, target, kind)
    parts = ", ".join(part if part.isdigit() else f"raw.{part}" for part in swizzle)
    body = f"{kind}vec4 raw = {function}(first, (origin + gl_FragCoord.xy) * scale);"
    body += f"{kind}vec4 texel = {kind}vec4({parts}); {_SRGB * srgb}"
    return _fragment(version, kind, f"uniform highp {sampler} first; uniform vec2 origin, scale;", body, extension)


def combining(version: int, target: int, block: tuple[int, int], places: tuple[Place, ...]) -> Shader:
    """Samples Y, Cb, Cr and any alpha at the centres of the texels that hold them."""
    version, sampler, function, extension = _lookup(version, target)
    parts = []
    for index, (plane, channel, first, every) in enumerate(places):
        sample = f"floor(at / vec2{block})" if index in (1, 2) else "floor(at)"
        place = f"({sample} * vec2({every}, 1) + vec2({first}.5, 0.5)) * scale{plane}"
        parts.append(f"{function}(plane{plane}, {place}).{'rgba'[channel]}")
    body = f"""
        vec2 at = min((origin + gl_FragCoord.xy) * stride, last);
        vec3 yuv = vec3({", ".join(parts[:3])});
        vec3 rgb = clamp(vec3(dot(red, yuv), dot(green, yuv), dot(blue, yuv)) + bias, 0.0, 1.0);
        vec4 texel = vec4(rgb, {parts[3] if len(parts) > 3 else 1.0});"""
    planes = "".join(f"uniform highp {sampler} plane{i}; uniform vec2 scale{i};" for i in {p.plane for p in places})
    return _fragment(
        version,
        "",
        f"{planes} uniform vec2 origin, stride, last; uniform vec3 red, green, blue, bias;",
        body,
        extension,
    )


def scene(version: int, layout: Layout, order: str) -> Shader:
    """`order` says which of the colour's channels each of the texture's takes."""
    kind, scale = prefix(layout), ", ".join(map(str, scene_scale(layout)))
    body = f"{kind}vec4 texel = {kind}vec4(scene(uv) * vec4({scale}){' + 0.5' if kind else ''}).{order};"
    return _fragment(version, kind, SCENE_GLSL, body)


def users(text: str, order: str) -> Shader:
    """Adds a version and a precision where they are missing, and the channel order, without moving a line."""
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\xa0", " ")
    code, added = _COMMENT.sub(" ", text), 0
    if version := re.search(r"^[ \t]*#\s*version", text, re.MULTILINE):  # which must come first
        added, text = -text.count("\n", 0, version.start()), text[version.start() :]
    elif not re.search(r"\bgl_Frag(Color|Data)\b", code):
        added, text = 1, "#version 300 es\n" + text
    start = next(_NOT_CODE.finditer(text)).end()
    if text[start : start + 1] == "#":  # another directive, which needs its line to itself
        added, text = added + 1, f"{text[:start]}precision highp float;\n{text[start:]}"
    else:
        text = f"{text[:start]}precision highp float; {text[start:]}"
    if order != "rgba":
        output = (
            match["name"]
            if (match := _OUTPUT.search(code))
            else "gl_FragData[0]"
            if "gl_FragData" in code
            else "gl_FragColor"
        )
        text = re.sub(r"\bmain\b", "users_main", text)
        text += f"\nvoid main() {{ users_main(); {output} = {output}.{order}; }}"
    return Shader(text, added)


def output_prefix(shader: Shader) -> str:
    match = _OUTPUT.search(_COMMENT.sub(" ", shader.text))
    return match["prefix"] if match else ""
