import pytest
from needs import need_driver, need_wine

import playground as pg


@pytest.fixture(params=["reference", "gles"])
def driver(request):
    need_driver(request.param)
    return request.param


@pytest.fixture
def gles():
    need_driver("gles")


@pytest.fixture(autouse=True)
def _wine_where_marked(request):
    if request.node.get_closest_marker("wine"):
        need_wine()


@pytest.fixture
def released_objects(gles):
    """One of each kind of object that the public functions hand out."""
    from playground_widgets import Playground, Viewer

    result, exhibit = pg.run("d3d11", size=(2, 2)), pg.gallery()["black"]
    diagnosis, matrix = pg.diagnose(exhibit.expected, exhibit.actual), pg.matrix("d3d9", "reference", progress=False)
    with pg.open_display("iosurface", backend="cgl", driver="gles") as display, pg.open_display("metal") as metal:
        buffer = display.create_buffer(size=(2, 2))
        yield {
            "Experiment": result.experiment,
            "Result": result,
            "verdict": result.verdicts["spec"],
            "texel": result.probe(0, 0),
            "program": result.experiment.to_program(),
            "format": pg.formats("d3d11")[0],
            "entry": pg.lookup(0x300C),
            "diagnosis": diagnosis,
            "finding": diagnosis[0],
            "exhibit": exhibit,
            "Matrix": matrix,
            "cell": matrix.cells[0],
            "Wgsl": pg.Wgsl(),
            "Display": display,
            "buffer": buffer,
            "pbuffer": display.create_pbuffer(buffer),
            "texture": display.create_texture(),
            "image": metal.create_image(metal.create_buffer(size=(1, 1))),
            "shared context": display.create_shared_context(display.query_device(0x3486), display.query_device(0x3485)),
            "Playground": Playground(),
            "Viewer": Viewer(),
        }
