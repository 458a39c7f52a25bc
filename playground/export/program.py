"""A job as a program for its own platform. Of the user's text only a shader gets in, as an escaped string."""

import re
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .. import files
from ..code import attributes
from ..drivers.drawing import Drawing
from ..drivers.gl import glsl
from ..egl.display import DEVICE_ATTRIBUTES
from ..formats import configs
from ..formats.buffer import Buffer
from ..formats.gl import STORAGE
from ..formats.layout import uniform
from ..paths.fields import DISPLAY
from ..paths.rules import View
from ..running.job import Job
from ..tokens import EGL, GL, NAMES, name_of
from .platforms import PLATFORMS, passes_handle

DATA_FILE = "input.bin"
_INLINE = 256  # bytes

_HELPERS = r"""
#define CHECK(ok) do { if (!(ok)) { printf("failed: %s\n", #ok); exit(2); } } while (0)
#define PROC(type, name) ((type)eglGetProcAddress(#name))

static GLuint useProgram(const char *vertex, const char *fragment) {
    GLuint program = glCreateProgram();
    for (int i = 0; i < 2; i++) {
        GLuint shader = glCreateShader(i ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, i ? &fragment : &vertex, NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glBindAttribLocation(program, 0, "corner");
    glLinkProgram(program);
    GLint linked;
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    CHECK(linked);
    glUseProgram(program);
    return program;
}

static void drawQuad(int width, int height) {
    static const float corners[] = {-1, -1, 1, -1, -1, 1, 1, 1};
    glViewport(0, 0, width, height);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, corners);
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}
"""


@dataclass(frozen=True, repr=False)
class Program:
    """`data` is the file input.bin, which the program reads where the buffer is too large to be in its text."""

    name: str
    text: str
    data: bytes | None = field(default=None)

    def __repr__(self) -> str:
        return self.text

    def save(self, folder: files.File) -> Path:
        """Writes the program and its data into a `folder`, and returns the program's path: `program.save("out")`."""
        folder = files.make_folder(folder)
        if self.data is not None:
            files.write(Path(folder, DATA_FILE), self.data)
        files.write(Path(folder, self.name), self.text)
        return Path(folder, self.name)


def _string(text: str) -> str:
    """A C string, a line of it on each line. "?" is escaped too, because of trigraphs."""
    lines = [line for line in text.encode("ascii", "replace").decode().split("\n") if line.strip()]
    escaped = (
        re.sub(r'[^ -~]|["\\?]', lambda m: "\\" + (m[0] if m[0] in '"\\?' else f"{ord(m[0]):03o}"), line.strip())
        for line in lines
    )
    return "\n".join(f'        "{line}\\n"' for line in escaped)


def _use(shader: glsl.Shader) -> str:
    return f"useProgram(\n{_string(shader.vertex)},\n{_string(shader.text)})"


def program(job: Job, buffer: Buffer) -> Program:
    """`job` is under ANGLE's rules, since ANGLE will run the program."""
    description = buffer.description
    layers = [buffer.rows(i).reshape(description.layers, -1) for i in range(len(buffer.memory))]
    data = np.hstack(layers).tobytes() if layers else bytes(1)
    platform, inline = PLATFORMS[job.plan.path](job.plan.request), len(data) <= _INLINE
    array = f"static unsigned char data[{len(data)}]"
    if inline:
        rows = (", ".join(f"0x{byte:02x}" for byte in data[i : i + 16]) for i in range(0, len(data), 16))
        array += " = {\n    " + ",\n    ".join(rows) + "}"
    load = f"""\
    FILE *file = fopen("{DATA_FILE}", "rb");
    CHECK(file && fread(data, sizeof data, 1, file) == 1);
    fclose(file);
"""
    body = f"""\
{_open_display(job)}

    // The buffer.
{load * (not inline)}{platform.create}

{_import(job)}
{platform.release}
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display);
    return 0;"""
    # Khronos's headers lack most of ANGLE's tokens, and GLES3/gl3.h those of extensions.
    named = dict.fromkeys(name for name in re.findall(r"\bE?GL_\w+_(?:ANGLE|EXT|OES)\b", body) if name in NAMES)
    defines = "".join(f"#define {name} 0x{NAMES[name]:04X}\n" for name in named)
    verdict = job.plan.verdict
    no_vulkan = "The comfy-angle wheel for macOS has no Vulkan driver. This needs a build with SwiftShader or MoltenVK."
    notes = [*job.plan.view.notes, *[no_vulkan] * (job.plan.request.backend == "vulkan")]
    warnings = "".join(f"// {line}\n" for note in notes for line in textwrap.wrap(f"Note: {note}", 110))
    text = f"""\
// Imports a buffer of {description.format.name} into ANGLE, and prints its first texels.
// The playground predicts: {verdict.error or "the import succeeds"}.
{warnings}// Build: {platform.build}

{platform.includes}
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

{defines}{_HELPERS}
enum {{ WIDTH = {description.size[0]}, HEIGHT = {description.size[1]} }};
{array};  // rows without padding

int main(void) {{
{body}
}}
"""
    return Program(platform.file, text, None if inline else data)


def _open_display(job: Job) -> str:
    backend = job.plan.request.backend
    kind = DISPLAY.of(job.plan.request.buffer).replace("its own", backend).replace("cgl", "opengl").upper()
    query = f"""
    EGLAttrib eglDevice, device;
    CHECK(PROC(PFNEGLQUERYDISPLAYATTRIBEXTPROC, eglQueryDisplayAttribEXT)(display, EGL_DEVICE_EXT, &eglDevice));
    CHECK(PROC(PFNEGLQUERYDEVICEATTRIBEXTPROC, eglQueryDeviceAttribEXT)(
        (EGLDeviceEXT)eglDevice, {next(iter(DEVICE_ATTRIBUTES[backend]), None)}, &device));"""
    return f"""\
    // The display and a context.
    const EGLint backEnd[] = {{EGL_PLATFORM_ANGLE_TYPE_ANGLE, EGL_PLATFORM_ANGLE_TYPE_{kind}_ANGLE, EGL_NONE}};
    EGLDisplay display = PROC(PFNEGLGETPLATFORMDISPLAYEXTPROC, eglGetPlatformDisplayEXT)(
        EGL_PLATFORM_ANGLE_ANGLE, NULL, backEnd);
    CHECK(eglInitialize(display, NULL, NULL));
{_choose_config(job)}
    const EGLint version[] = {{EGL_CONTEXT_CLIENT_VERSION, {_version(job)}, EGL_NONE}};
    const EGLint tiny[] = {{EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_NONE}};
    EGLContext context = eglCreateContext(display, config, EGL_NO_CONTEXT, version);
    EGLSurface idle = eglCreatePbufferSurface(display, config, tiny);
    CHECK(context && eglMakeCurrent(display, idle, idle, context));
    glDisable(GL_DITHER);{query * (job.plan.path != "iosurface")}"""


def _choose_config(job: Job) -> str:
    request = job.plan.request
    usual: dict[int, int] = {**dict.fromkeys(configs.SIZES, 8), EGL.SURFACE_TYPE: 1}
    wanted = usual if request.wanted is None or request.call == "image" else request.wanted
    pairs = "".join(f"\n        {pair}," for pair in attributes.written_out(wanted))
    return f"""\
    const EGLint wanted[] = {{{pairs}
        EGL_NONE}};
    EGLConfig config;
    EGLint count;
    if (!eglChooseConfig(display, wanted, &config, 1, &count) || !count) {{
        EGLint error = eglGetError();
        printf("refused: 0x%04X\\n", error == EGL_SUCCESS ? EGL_BAD_CONFIG : error);
        return 1;
    }}"""


def _version(job: Job) -> int:
    return 2 if job.plan.path == "d3d9" else 3


def _import(job: Job) -> str:
    request, pbuffer, drawing = job.plan.request, job.plan.request.call == "pbuffer", job.draw
    pairs = "".join(f"\n        {pair}," for pair in attributes.written_out(request.attributes))
    token, context = name_of(request.buffer_type), "context" if request.context else "EGL_NO_CONTEXT"
    given = "handle" if passes_handle(request) else "buffer"
    call = f"EGLSurface imported = eglCreatePbufferFromClientBuffer(display, {token}, {given}, config, attributes);"
    destroy = "eglDestroySurface(display, imported)"
    if not pbuffer:
        call = "EGLImageKHR imported = PROC(PFNEGLCREATEIMAGEKHRPROC, eglCreateImageKHR)("
        call += f"\n        display, {context}, {token}, {given}, attributes);"
        destroy = "PROC(PFNEGLDESTROYIMAGEKHRPROC, eglDestroyImageKHR)(display, imported)"
    steps = [
        f"""\
    // The import.
    const EGLint attributes[] = {{{pairs}
        EGL_NONE}};
    {call}
    if (!imported) {{
        printf("refused: 0x%04X\\n", eglGetError());
        return 1;
    }}"""
    ]
    if request.buffer.format.unmodelled:
        return steps[0] + f"\n    CHECK({destroy});"
    if drawing and (drawing.via == "surface" or (pbuffer and request.config.samples > 1)):
        steps.append(f"""\
    CHECK(eglMakeCurrent(display, imported, imported, context));
{_draw(job, drawing, job.plan.view)}
    CHECK(eglMakeCurrent(display, idle, idle, context));""")
    if job.plan.view.target:
        steps.append(_through_a_texture(job, job.plan.view))
    return "\n\n".join(steps) + f"\n    CHECK({destroy});"


def _through_a_texture(job: Job, view: View) -> str:
    target = GL.TEXTURE_EXTERNAL_OES if job.target == "external" else GL[EGL(view.target or 0).name]
    bind = "CHECK(eglBindTexImage(display, imported, EGL_BACK_BUFFER));"
    release = "\n    CHECK(eglReleaseTexImage(display, imported, EGL_BACK_BUFFER));"
    if job.plan.request.call == "image":
        bind, release = (
            f'((void (*)(GLenum, void *))eglGetProcAddress("glEGLImageTargetTexture2DOES"))({target}, imported);',
            "",
        )
    elif job.context == "none":
        bind = f"eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);  // the mistake\n    {bind}"
        bind += "\n    CHECK(eglMakeCurrent(display, idle, idle, context));"
    settings = {"WRAP_S": "CLAMP_TO_EDGE", "WRAP_T": "CLAMP_TO_EDGE"}
    settings |= {} if job.filter == "default" else dict.fromkeys(("MIN_FILTER", "MAG_FILTER"), job.filter.upper())
    parameters = "".join(
        f"\n    glTexParameteri({target}, GL_TEXTURE_{key}, GL_{value});" for key, value in settings.items()
    )
    attach = "glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, {}, {}, 0);\n"
    attach += "    CHECK(glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE);"
    drawing = job.draw
    draw = (
        f"\n    {attach.format(target, 'texture')}\n{_draw(job, drawing, view)}"
        if drawing and drawing.via == "texture"
        else ""
    )
    kind = glsl.prefix(view.layout)
    canvas = STORAGE[uniform(view.layout.kind if kind else "float", "rgba", 32)]
    number, shown = {"": ("GLfloat", "%.9g"), "u": ("GLuint", "%u"), "i": ("GLint", "%d")}[kind]
    if job.plan.path == "webgpu" and not kind:  # that back end cannot draw into floats
        canvas, number, shown = STORAGE[uniform("unorm", "rgba", 8)], "GLubyte", "%d/255"
    columns, rows = (min(side, 4) for side in view.size)
    scale = "1, 1" if target == GL.TEXTURE_RECTANGLE_ANGLE else "1.0f / {}, 1.0f / {}".format(*view.size)
    return f"""\
    GLuint texture, canvas, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture({target}, texture);{parameters}
    {bind}
    CHECK(glGetError() == GL_NO_ERROR);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);{draw}

    // Sample the first texels into another texture, and print them.
    glGenTextures(1, &canvas);
    glBindTexture(GL_TEXTURE_2D, canvas);
    glTexImage2D(GL_TEXTURE_2D, 0, {canvas.internal}, {columns}, {rows}, 0, {canvas.format}, {canvas.type}, NULL);
    {attach.format("GL_TEXTURE_2D", "canvas")}
    glBindTexture({target}, texture);
    GLuint sampler = {_use(glsl.sampling(_version(job), target, kind, "rgba", False))};
    glUniform2f(glGetUniformLocation(sampler, "scale"), {scale});
    drawQuad({columns}, {rows});
    {number} texels[{columns * rows}][4];
    glReadPixels(0, 0, {columns}, {rows}, {canvas.format}, {canvas.type}, texels);
    CHECK(glGetError() == GL_NO_ERROR);
    for (int i = 0; i < {columns * rows}; i++)
        printf("texel %d %d: {" ".join([shown] * 4)}\\n", i % {columns}, i / {columns},
               texels[i][0], texels[i][1], texels[i][2], texels[i][3]);

    // The release.{release}
    glFinish();"""


def _draw(job: Job, drawing: Drawing, view: View) -> str:
    if drawing.clear and view.layout.integer:
        sign = "i" if view.layout.signed else "ui"
        values = ", ".join(f"(GL{sign}nt){round(part)}" for part in drawing.clear)
        return f"    const GL{sign}nt colour[] = {{{values}}};\n    glClearBuffer{sign}v(GL_COLOR, 0, colour);"
    if drawing.clear:
        return (
            f"    glClearColor({', '.join(f'{part!r}f' for part in drawing.clear)});\n    glClear(GL_COLOR_BUFFER_BIT);"
        )
    shader = (
        glsl.scene(_version(job), view.layout, "rgba") if drawing.shader is None else glsl.users(drawing.shader, "rgba")
    )
    size = "{}, {}".format(*view.size)
    return f"""\
    GLuint painter = {_use(shader)};
    glUniform2f(glGetUniformLocation(painter, "size"), {size});
    drawQuad({size});"""
