"""Diagnosis, on pictures other than the test card, with mistakes made by arithmetic of this file's own."""

import io

import numpy as np
import pytest
from PIL import Image

import playground as pg
from playground.experiments.experiment import outcome_of


def scene(seed, width=96, height=64):
    """Smooth colour with some grain and a varying alpha, like a photograph."""
    rng = np.random.default_rng(seed)
    coarse = [
        Image.fromarray(rng.integers(256, size=(5, 7), dtype=np.uint8)).resize((width, height), Image.BICUBIC)
        for _ in "rgba"
    ]
    return (np.dstack(coarse) + rng.normal(0, 3, (height, width, 4))).clip(0, 255).round() / 255


def noise(seed):
    return np.random.default_rng(seed).integers(256, size=(48, 50, 4)) / 255


def on_rgb(change):
    return lambda picture: np.dstack([change(picture[..., :3], picture[..., 3:]), picture[..., 3]])


def via_yuv(written, read, order=(0, 1)):
    def change(rgb, _):
        y = rgb @ [written[0], 1 - sum(written), written[1]]
        chroma = (rgb[..., 2] - y) / (2 - 2 * written[1]), (rgb[..., 0] - y) / (2 - 2 * written[0])
        blue, red = y + chroma[order[0]] * (2 - 2 * read[1]), y + chroma[order[1]] * (2 - 2 * read[0])
        return np.dstack([red, (y - read[0] * red - read[1] * blue) / (1 - sum(read)), blue]).clip(0, 1)

    return on_rgb(change)


def padded(picture, texels=8):
    return np.pad(picture, ((0, 0), (0, texels), (0, 0))).ravel()[: picture.size].reshape(picture.shape)


BT601, BT709 = (0.299, 0.114), (0.2126, 0.0722)
MISTAKES = {
    "swap-red-blue": lambda picture: picture[..., [2, 1, 0, 3]],
    "flip-vertical": lambda picture: picture[::-1],
    "wrong-pitch": padded,
    "srgb-decoded": on_rgb(lambda c, _: np.where(c <= 0.04045, c / 12.92, ((c + 0.055) / 1.055) ** 2.4)),
    "srgb-encoded": on_rgb(lambda c, _: np.where(c <= 0.0031308, c * 12.92, 1.055 * c ** (1 / 2.4) - 0.055)),
    "premultiplied": on_rgb(lambda c, a: c * a),
    "limited-range": on_rgb(lambda c, _: (16 + c * 219) / 255),
    "swap-uv": via_yuv(BT709, BT709, (1, 0)),
    "wrong-matrix": via_yuv(BT709, BT601),
    "low-bits": on_rgb(lambda c, _: c / 64),
    "black": on_rgb(lambda c, _: c * 0),
}


def as_bytes(picture):
    return np.rint(picture * 255).astype(np.uint8)


def causes(expected, actual):
    return {finding.cause for finding in pg.diagnose(as_bytes(expected), as_bytes(actual))}


@pytest.mark.parametrize("picture", [scene(1), noise(2)], ids=["scene", "noise"])
@pytest.mark.parametrize("cause", MISTAKES)
def test_one_mistake_is_named(picture, cause):
    assert causes(picture, MISTAKES[cause](picture)) == {cause}


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("swap-red-blue", "flip-vertical"),
        ("flip-vertical", "wrong-pitch"),
        ("wrong-pitch", "flip-vertical"),
        ("wrong-pitch", "swap-red-blue"),
        ("srgb-decoded", "wrong-pitch"),
        ("premultiplied", "srgb-encoded"),
        ("wrong-matrix", "limited-range"),
        ("swap-uv", "flip-vertical"),
        ("swap-red-blue", "srgb-decoded"),
    ],
)
def test_two_mistakes_at_once_are_both_named(first, second):
    assert causes(scene(3), MISTAKES[second](MISTAKES[first](scene(3)))) == {first, second}


def test_the_true_pitch_is_given_in_bytes():
    picture = as_bytes(scene(4, 95))
    assert pg.diagnose(picture, padded(picture, 33))[0].pitch == 128 * 4
    too_far = np.resize(picture.ravel(), (64, 100, 4))[:, :95]
    assert pg.diagnose(picture, too_far)[0].pitch == 95 * 4
    rgb = picture[..., :3]
    aligned = np.pad(rgb.reshape(64, -1), ((0, 0), (0, 3))).ravel()[: rgb.size].reshape(rgb.shape)
    assert pg.diagnose(rgb, aligned)[0].pitch == 288


def test_a_wrong_pitch_in_video_is_found_from_the_luma():
    right = pg.run("iosurface", "420v", source=as_bytes(scene(5)), driver="reference")
    memory = b"".join(plane.tobytes() for plane in outcome_of(right).buffer.memory)
    wrong = pg.run("iosurface", "420v", source=memory[: 96 * 96], size=(96, 64), driver="reference")
    assert [(finding.cause, finding.pitch) for finding in pg.diagnose(right, wrong)][:1] == [("wrong-pitch", 128)]


def test_equal_pictures_and_mere_compression_give_no_finding(tmp_path):
    picture, stream = as_bytes(scene(6))[..., :3], io.BytesIO()
    Image.fromarray(picture).save(tmp_path / "a.png")
    Image.fromarray(picture).save(stream, "JPEG", quality=80)
    assert pg.diagnose(tmp_path / "a.png", picture / 255).summary == "The pictures are equal."
    assert pg.diagnose(picture, Image.open(stream)) == []
    assert pg.diagnose(picture, pg.run("iosurface", "420v", source=picture, driver="reference")) == []
    assert pg.diagnose(picture * 0, picture * 0) == []


@pytest.mark.parametrize("seed", range(8))
def test_unrelated_pictures_give_no_finding(seed):
    other = [scene(seed + 50), scene(seed + 50) / 20, np.full((64, 96, 4), 0.5), np.resize(noise(seed), (64, 96, 4))][
        seed % 4
    ]
    assert causes(scene(seed), other) == set()


def test_pictures_of_different_sizes_and_refusals_are_bad_input():
    with pytest.raises(pg.BadInput, match="3x2"):
        pg.diagnose(np.zeros((2, 3)), np.zeros((3, 2)))
    with pytest.raises(pg.BadInput, match="no pixels"):
        pg.diagnose(np.zeros((2, 3)), pg.run("d3d9", pool=1, driver="reference"))


@pytest.mark.parametrize("cause", MISTAKES)
def test_each_exhibit_of_the_gallery_shows_its_mistake(driver, cause):
    exhibit = pg.gallery(driver)[cause]
    assert [finding.cause for finding in pg.diagnose(exhibit.expected, exhibit.actual)] == [cause]
    assert Image.open(io.BytesIO(exhibit._repr_png_())).size == (428, 140)


def test_a_blank_picture_is_evidence_of_nothing_and_floats_of_0_to_255_are_refused():
    assert causes(scene(1), np.ones((64, 96, 4))) == set()
    with pytest.raises(pg.BadInput, match="0 to 255"):
        pg.diagnose(scene(1), as_bytes(scene(1)).astype(float))
