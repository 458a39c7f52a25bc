"""Makes the README's animation and a picture of each widget, by using them in JupyterLab in headless Chromium."""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

sys.path.append(str(Path(__file__).parent.parent / "tests" / "support"))
import lab

FOLDER = Path(__file__).with_name("pictures")
CODE = """\
CD3D11_TEXTURE2D_DESC desc(DXGI_FORMAT_B8G8R8A8_UNORM, w, h);
device->CreateTexture2D(&desc, nullptr, &texture);
surface = eglCreatePbufferFromClientBuffer(
    display, EGL_D3D_TEXTURE_ANGLE, texture, config, nullptr);"""
START = "import playground as pg\nfrom playground_widgets import *\nnv12 = pg.run('d3d11', 'NV12', rules='angle')"
WIDGETS = {
    "Playground": "layout={'height': '600px'}",
    "FormatPicker": "'d3d11', layout={'width': '420px', 'height': '240px'}",
    "AttributeEditor": "nv12",
    "Viewer": "nv12, layout={'width': '560px'}",
    "Verdict": "pg.run('d3d11', bind='SHADER_RESOURCE', rules='angle')",
    "Memory": "nv12",
    "Calls": "nv12",
    "CodeCheck": repr(CODE),
    "ContactSheet": "{name: pg.run('iosurface', name, size=(210, 140)) for name in ('BGRA', '2C08', 'RGfA')}",
    "Lifecycle": "['eglCreatePbufferFromClientBuffer', 'eglBindTexImage']",
}


def shot(part: object) -> Image.Image:
    return Image.open(io.BytesIO(part.screenshot())).convert("RGB")


def animate(widget: lab.Widget) -> None:
    steps = [
        lambda: widget.stage.hover(position=widget.place(100, 80)),
        lambda: widget.pick("GL_UNSIGNED_BYTE/GL_RG"),
        lambda: (widget.press("Direct3D 11", "tab"), widget.pick("DXGI_FORMAT_B8G8R8X8_UNORM")),
        lambda: widget.press("Apply the fix"),
        lambda: (widget.press("Check code", "tab"), widget.root.get_by_label("Your code").fill(CODE)),
        lambda: (widget.press("Check"), lab.until(lambda: "Patch" in widget.text("report"))),
    ]
    frames = []
    for step in steps:
        step()
        widget.root.page.wait_for_timeout(500)
        frames.append(shot(widget.root))
    frames[0].save(FOLDER / "demo.gif", save_all=True, append_images=frames[1:], duration=2200, loop=0)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    cells = [START, *(f"{name}({arguments})" for name, arguments in WIDGETS.items())]
    with tempfile.TemporaryDirectory() as home, lab.jupyterlab(Path(home)) as url, lab.chromium() as browser:
        notebook = lab.Notebook(browser, url, Path(home), cells, width=1120, height=3600)
        notebook.run(0)
        for index, name in enumerate(WIDGETS, 1):
            notebook.run(index)
            notebook.page.wait_for_timeout(700)
            part = notebook.cell(index).locator(".pg-root, .widget-image, .widget-html svg").first
            shot(part).quantize(dither=Image.Dither.NONE).save(FOLDER / f"{name}.png", optimize=True)
        animate(notebook.part(1))
