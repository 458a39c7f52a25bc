"""The widgets' Python side, spoken to as the browser speaks to it."""

import gc
import io
import weakref

import numpy as np
import pytest
from PIL import Image

import playground as pg

pytestmark = pytest.mark.host


@pytest.fixture
def widgets():
    import playground_widgets

    return playground_widgets


def ask(widget, action, buffers=(), **details):
    replies = []
    widget.send = lambda content, blobs: replies.append((content["reply"], blobs))
    widget._on_request(widget, {"do": action, "with": details}, list(buffers))
    del widget.send
    return replies[0]


def edit(widget, *edits):
    assert ask(widget, "edit", edits=[{"edit": name, **details} for name, details in edits]) == ({}, [])


def test_it_opens_with_a_picture_and_a_saved_notebook_keeps_one(widgets):
    data, _ = widgets.Playground()._repr_mimebundle_()
    assert Image.open(io.BytesIO(data["image/png"])).getpixel((20, 45)) == (255, 0, 0, 255)
    assert "application/vnd.jupyter.widget-view+json" in data


def test_experiment_and_result_are_observable(widgets):
    playground, seen = widgets.Playground(pg.Experiment("d3d9")), []
    playground.observe(lambda change: seen.append(change.name), ["experiment", "result"])
    playground.experiment = pg.Experiment("d3d9", pool="MANAGED")
    assert (sorted(seen), playground.result.error, playground._frame) == (
        ["experiment", "result"],
        "EGL_BAD_PARAMETER",
        None,
    )


def test_changes_that_pile_up_run_once_and_the_last_wins(widgets):
    playground, results = widgets.Playground(), []
    playground.observe(lambda change: results.append(change.new), "result")
    edit(
        playground,
        ("path", {"name": "d3d11"}),
        ("format", {"name": "NV12"}),
        ("format", {"name": "R16G16B16A16_FLOAT"}),
    )
    assert [result.experiment.format for result in results] == ["DXGI_FORMAT_R16G16B16A16_FLOAT"]


def test_a_bad_edit_is_shown_and_changes_nothing_and_a_failed_run_leaves_no_picture(widgets):
    playground = widgets.Playground()
    before = playground.experiment
    edit(playground, ("field", {"name": "size", "value": "0x0"}))
    assert (playground.experiment, "size" in playground._problem["text"]) == (before, True)
    edit(playground, ("path", {"name": "webgpu"}), ("field", {"name": "driver", "value": "native"}))
    assert (playground.result, playground._frame, "WebGPU" in playground._problem["text"]) == (None, None, True)
    edit(playground, ("field", {"name": "driver", "value": "reference"}))
    assert (playground._problem, playground.result.error) == ({}, None)


@pytest.mark.parametrize("source", [None, bytes(range(64))], ids=["card", "bytes"])
def test_every_row_and_every_choice_that_is_offered_works(widgets, source):
    playground = widgets.Playground(pg.Experiment("iosurface", "BGRA", source=source, size=(4, 4), driver="reference"))
    for path in playground._fixed["paths"]:
        edit(playground, ("path", {"name": path}), ("field", {"name": "rules", "value": "angle"}))
        for row in [row for group in playground._table for row in group["rows"]]:
            edit(playground, ("format", {"name": row["name"]}))
            assert (playground._problem, playground.result.error) == ({}, row["angle"])
            for name in playground._frame["names"] + ["Source"] if playground._frame else []:
                assert "failed" not in ask(playground, "layer", frame=playground._frame["id"], name=name)[0]
        start = playground.experiment
        for name, option in playground._form["options"].items():
            for choice in (option["choices"] or [option["value"]]) if name != "driver" else []:
                playground.experiment = start
                edit(playground, ("field", {"name": name, "value": choice}))
                assert playground._problem == {}, (name, choice)
        playground.experiment = start


@pytest.mark.parametrize(
    "format", ["RGBA8Unorm", "RGB10A2Unorm", "RG16Unorm", "RGBA8Unorm_sRGB", "RGBA16Float", "RG32Sint"]
)
def test_a_picture_travels_without_loss(widgets, driver, format):
    result = pg.run("metal", format, size=(1100, 600), driver=driver)
    viewer, bands = widgets.Viewer(result), []
    assert viewer._frame["step"] > 1
    while (top := sum(map(len, bands))) < 600:
        how, (data,) = ask(viewer, "band", frame=viewer._frame["id"], name="Sampled", top=top)
        bands.append(np.frombuffer(data, how["dtype"]).reshape(how["rows"], 1100, 4) / how["scale"])
    np.testing.assert_allclose(np.concatenate(bands), result.pixels, rtol=3e-7, atol=0)


def test_the_figures_of_a_comparison(widgets):
    viewer = widgets.Viewer(pg.run("metal", "R8Unorm", source=np.full((2, 2), 0.3 / 255), driver="reference"))
    figures = ask(viewer, "compare", frame=viewer._frame["id"], name="Sampled", other="Source")[0]["figures"]
    assert figures == "R: max error 0.00118, PSNR 58.6 dB"


def test_an_upload_in_pieces_stays_in_its_folder_and_names_its_format(widgets):
    playground = widgets.Playground()
    for start, piece in (0, b"abcd"), (4, b"ef"):
        file = ask(playground, "upload", [memoryview(piece)], name="../../clip_2x2_nv12.yuv", start=start)[0]["file"]
    assert file.startswith(playground._uploads.name)
    edit(playground, ("source", {"file": file}))
    assert (playground.experiment.format, playground.result.planes) == ("420v", (b"abcd", b"ef"))
    assert ask(playground, "save", what="planes") == ({"names": ["420v_2x2.raw"]}, [b"abcdef"])


def test_a_closed_playground_is_freed(widgets):
    import ipywidgets

    before = len(ipywidgets.widget._instances)
    playground = widgets.Playground()
    result = weakref.ref(playground.result)
    playground.close()
    gc.collect()
    assert (result(), len(ipywidgets.widget._instances)) == (None, before)
