"""Pictures inside screenshots, as people take them."""

import io
import struct
from itertools import product

import numpy as np
import pytest
from PIL import Image, ImageCms, ImageDraw
from test_diagnose import MISTAKES, scene

import playground as pg

pytestmark = pytest.mark.host

PICTURES = {
    "photo": lambda: np.dstack([scene(3, 240, 160)[..., :3], np.ones((160, 240))]),
    "card": lambda: np.dstack([pg.run("d3d11", driver="reference").pixels[..., :3], np.ones((280, 420))]),
}
# The scale, the pixels that are cropped off, whether it is in a window, and the kind of file.
WAYS = {
    "2x": (2, 0, False, "PNG"),
    "fractional": (1.37, 0, False, "PNG"),
    "cropped": (1, 3, False, "PNG"),
    "window": (1, 0, True, "PNG"),
    "window at 1.5x as JPEG": (1.5, 0, True, "JPEG"),
    "window at 0.7x": (0.7, 0, True, "PNG"),
}


def screenshot(rgba, scale, crop, in_window, kind, background="#ececec", **options):
    image = Image.fromarray(np.rint(rgba * 255).astype(np.uint8))
    image = image.resize((round(image.width * scale), round(image.height * scale)), Image.BILINEAR)
    image = image.crop((crop, crop // 2, image.width - crop // 2, image.height - crop))
    window = Image.new("RGB", (image.width + 410, image.height + 230) if in_window else image.size, background)
    if in_window:
        pen = ImageDraw.Draw(window)
        pen.rectangle((0, 0, window.width, 30), "#3b4a66")
        pen.rectangle((0, 31, 150, window.height), "#fafafa", "#999")
        for row in range(12):
            pen.text((12, 40 + 22 * row), f"layer_{row}.frag", "#222")
    window.paste(image, (231, 87) if in_window else (0, 0), image)
    window.save(file := io.BytesIO(), kind, **{"quality": 85} | options)
    return file.getvalue()


CAUSES = [
    None,
    "swap-red-blue",
    "flip-vertical",
    "wrong-pitch",
    "srgb-decoded",
    "limited-range",
    "swap-uv",
    "wrong-matrix",
    "black",
]


@pytest.mark.parametrize(("picture", "cause", "way"), list(product(PICTURES, CAUSES, WAYS))[::5])
def test_the_picture_is_found_and_its_mistake_named(picture, way, cause):
    right = PICTURES[picture]()
    wrong = MISTAKES[cause](right) if cause else right
    found = pg.diagnose(right, screenshot(np.dstack([wrong[..., :3], right[..., 3]]), *WAYS[way]))
    assert [finding.cause for finding in found] == [cause] * bool(cause), found.summary
    assert cause or "equal" in found.summary
    if WAYS[way][2]:
        assert np.abs(np.subtract(found.box[:2], (231, 87))).max() <= 2


@pytest.mark.parametrize("background", ["white", "#111", "black"])
def test_what_shows_through_alpha_is_no_mistake(background):
    card = pg.run("d3d11", driver="reference")
    found = pg.diagnose(card, screenshot(card.pixels, 2, 0, True, "PNG", background))
    assert (list(found), "equal" in found.summary) == ([], True)


def test_a_display_p3_screenshot_of_a_right_picture_is_right():
    profile = bytearray(ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes())
    primaries = {
        b"rXYZ": (0.51512, 0.2412, -0.00105),
        b"gXYZ": (0.29198, 0.69225, 0.04189),
        b"bXYZ": (0.1571, 0.06657, 0.78407),
    }
    for tag, xyz in primaries.items():
        at = int.from_bytes(profile[profile.index(tag) + 4 :][:4]) + 8
        profile[at : at + 12] = struct.pack(">3i", *(round(part * 65536) for part in xyz))
    right = PICTURES["card"]()
    to_p3 = np.array([[0.8225, 0.1775, 0], [0.0332, 0.9668, 0], [0.0171, 0.0724, 0.9105]])
    linear = MISTAKES["srgb-decoded"](right)
    stored = MISTAKES["srgb-encoded"](np.dstack([linear[..., :3] @ to_p3.T, linear[..., 3]]))
    found = pg.diagnose(right, screenshot(stored, 2, 0, False, "PNG", icc_profile=bytes(profile)))
    assert (list(found), "equal" in found.summary, "profile" in found.summary) == ([], True, True)
