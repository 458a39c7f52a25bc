"""Real ANGLE on real Direct3D objects, under Wine."""

import importlib.util
import random
import shutil
import subprocess
import sys
import threading
from collections import Counter
from pathlib import Path

import generated
import numpy as np
import pytest
from needs import lacking, python_command

import playground as pg
from playground.experiments.options import job_of
from playground.running import wine, worker

pytestmark = [pytest.mark.wine, pytest.mark.host]
TESTS = Path(__file__).parents[1]


def in_windows_python(code, *folders):
    paths = [wine.windows_path(folder) for folder in (*folders, TESTS / "support")]
    boot = f"import sys; sys.path.append({wine.windows_path(worker.HOME)!r}); import playground\n"
    boot += f"sys.path[-1:] = {paths!r}\n"
    done = subprocess.run(
        wine.command("-c", boot + code), input="", capture_output=True, text=True, errors="replace", timeout=1500
    )
    assert done.returncode == 0, done.stdout[-6000:] + done.stderr[-2000:]
    return done.stdout


def test_1500_generated_experiments_agree_with_real_angle(gles):
    seen, differences = Counter(), []
    for seed in range(1500):
        experiment = generated.experiment(seed)
        native, ours = (experiment.replace(driver=driver).run() for driver in ("native", "gles"))
        if difference := generated.differences(native, ours):
            differences.append((seed, difference))
        assert not native.limit or experiment.call == "image", native.limit
        seen["refused" if native.error else "limit" if native.limit else "drawn" if experiment.draw else "read"] += 1
    print(seen)
    assert differences == []
    assert min(seen["refused"], seen["drawn"], seen["read"]) > 200


@pytest.mark.parametrize("path", ["d3d11", "d3d9"])
def test_generated_config_lists_choose_what_real_angle_chooses(path):
    rng, values = random.Random(path), {f"EGL_{name}_SIZE": [0, 1, 5, 8, 8, 10] for name in ("RED", "GREEN", "ALPHA")}
    values |= {"EGL_DEPTH_SIZE": [0, 1, 16, 24], "EGL_STENCIL_SIZE": [0, 8], "EGL_BUFFER_SIZE": [16, 24, 32]}
    values |= {"EGL_BIND_TO_TEXTURE_RGB": [0, 1], "EGL_BIND_TO_TEXTURE_RGBA": [0, 1], "EGL_SURFACE_TYPE": [1, 2, 5]}
    values |= {"EGL_RENDERABLE_TYPE": [4, 0x40], "EGL_WIDTH": [1], "EGL_CONFIG_CAVEAT": [-1, 0x3038]}
    for _ in range(200):
        wanted = {key: rng.choice(values[key]) for key in rng.sample(list(values), rng.randint(0, 4))}
        ours = pg.run(path, size=(1, 1), config=wanted, rules="angle", driver="reference")
        if not (ours.config and ours.config.samples):  # Wine has no such config
            real = ours.experiment.replace(driver="native").run()
            assert (real.error, real.config) == (ours.error, ours.config), wanted


def test_a_native_result_is_labelled_and_carries_angles_own_message():
    result = pg.run("d3d11", device="other", driver="native")
    assert (result.fidelity, result.message) == ("native", "Texture's device does not match.")
    assert result.renderer.startswith("Wine: ANGLE")
    assert "EGL_D3D11_DEVICE_ANGLE" in result.reason


def test_on_a_native_driver_angle_decides_whatever_the_rules_field_says():
    assert pg.run("d3d11", "R8_UNORM", rules="spec", driver="native").error is None


def test_auto_never_chooses_wine():
    result = pg.run("d3d11")
    assert result.fidelity != "native"
    assert "Wine" in result.passed_over["native"]


def test_a_missed_prediction_is_said_plainly(monkeypatch):
    from playground.paths import d3d11

    monkeypatch.setitem(d3d11.PATH.angle, "pbuffer", d3d11.PATH.angle["pbuffer"][:-1])
    experiment = pg.Experiment("d3d11", bind="SHADER_RESOURCE", rules="angle", driver="native")
    assert not job_of(experiment).plan.verdict.error  # judged here, since the worker has all of the rules
    result = experiment.run()
    assert (result.error, result.predicted) == ("EGL_BAD_SURFACE", False)
    assert "ANGLE answered EGL_BAD_SURFACE, but the playground's angle rules predicted success" in result.reason


def test_limits_of_wine_are_not_refusals():
    with pytest.raises(pg.Unavailable, match="Wine's Direct3D cannot create"):
        pg.run("d3d11", "NV12", driver="native")
    result = pg.run("d3d11", call="image", driver="native")
    assert (result.error, result.pixels) == (None, None)
    assert "cannot sample" in result.limit


def test_a_shader_error_crosses_from_the_worker_with_its_line():
    with pytest.raises(pg.ShaderError) as caught:
        pg.run("d3d11", draw="out vec4 c;\nvoid main() { c = oops; }", driver="native")
    assert caught.value.line == 2


def descendants(pid):
    """A process's Wine and Xvfb processes. Wine's leave their parents, but keep its prefix in their environment."""
    import psutil

    found = psutil.Process(pid).children(recursive=True)
    prefixes = {process.environ().get("WINEPREFIX") for process in found} - {None}
    others = [p for p in psutil.process_iter(["environ"]) if (p.info["environ"] or {}).get("WINEPREFIX") in prefixes]
    return list({*found, *others})


def alive(processes):
    import psutil

    def running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [process for process in processes if running(process)]


@pytest.mark.parametrize("how", ["crashed", "did not answer"])
def test_a_worker_that_dies_or_hangs_mid_run_is_an_error_and_the_next_run_works(monkeypatch, how):
    pg.run("d3d11", size=(1, 1), driver="native")
    processes = descendants(worker.WINE._process.pid)
    victim = next(process for process in processes if process.name() == "python.exe")
    victim.suspend()
    if how == "crashed":
        threading.Timer(1, victim.kill).start()
    with monkeypatch.context() as patch, pytest.raises(pg.WorkerError, match=f"{how}.*DXGI_FORMAT_R8_UNORM"):
        patch.setenv("PLAYGROUND_TIMEOUT", "60" if how == "crashed" else "2")
        pg.run("d3d11", "R8_UNORM", driver="native")
    assert pg.run("d3d11", size=(1, 1), driver="native").pixels is not None
    assert alive(processes) == []


def test_wine_and_xvfb_end_with_a_kernel_that_is_killed():
    from lab import until

    code = "import playground as pg; pg.run('d3d9', driver='native'); print(flush=True); input()"
    with subprocess.Popen(python_command(code), stdin=subprocess.PIPE, stdout=subprocess.PIPE) as kernel:
        kernel.stdout.readline()
        processes = descendants(kernel.pid)
        assert {"Xvfb", "python.exe"} <= {process.name() for process in processes}
        kernel.kill()
    until(lambda: not alive(processes))


@pytest.mark.timeout(1500)
def test_the_librarys_tests_pass_in_the_windows_python(tmp_path):
    for name in (
        "pytest",
        "_pytest",
        "py",
        "pluggy",
        "iniconfig",
        "packaging",
        "pygments",
        "platformdirs",
        "tqdm",
        "pytest_timeout",
    ):
        file = Path(importlib.util.find_spec(name).origin)  # all are pure Python
        source = file.parent if file.name == "__init__.py" else file
        (tmp_path / source.name).symlink_to(source)
    options = [
        "-q",
        "-m",
        "not host and not wine and not browser",
        "-p",
        "no:cacheprovider",
        "--tb=short",
        "-p",
        "pytest_timeout",
    ]
    options += ["--basetemp", wine.windows_path(tmp_path / "work"), wine.windows_path(TESTS)]
    output = in_windows_python(f"import pytest; sys.exit(pytest.main({options!r}))", tmp_path)
    print(output[-200:])
    assert " passed" in output


def test_the_rules_for_image_overrides_agree_with_angle_once_wines_stub_is_replaced():
    """Wine's IDXGIResource::GetUsage is a stub, which is all that keeps ANGLE from sampling an image there."""
    in_windows_python("""
import ctypes, numpy as np, playground as pg
from playground.drivers.native import com

@ctypes.WINFUNCTYPE(ctypes.c_long, ctypes.c_void_p, ctypes.POINTER(ctypes.c_uint))
def get_usage(this, usage):
    usage[0] = 0x30  # shader input and render target output
    return 0

def outcomes(display):
    for format in "R8G8B8A8_UNORM", "B8G8R8A8_TYPELESS":
        for override in "RGBA", "RGB", "RG", "RED", "R16":
            for drawing in None, (0.6, 0.6, 0.6, 0.6), "triangle":
                layers = 2 if drawing else 1  # Wine samples a slice of an array as zero
                buffer = display.create_buffer(format, source=b"abcdefgh"[: 4 * layers], size=(1, 1), layers=layers)
                texture = display.create_texture("2d" if drawing else "external")
                attributes = {"TEXTURE_INTERNAL_FORMAT": override, "D3D11_TEXTURE_ARRAY_SLICE": layers - 1}
                display.create_image(buffer, attributes).bind(texture)
                if drawing:
                    texture.draw(drawing)
                yield buffer.read() if drawing else np.rint(texture.sample() * 255).tolist()

ours = pg.open_display("d3d11", rules="angle", driver="reference")
with pg.open_display("d3d11", driver="native") as real:
    resource = com.query(real.create_buffer().native, "035f3ab4-482e-4e50-b41f-8a7f8bd8960b")
    table = ctypes.cast(resource, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
    ctypes.windll.kernel32.VirtualProtect(table, ctypes.c_size_t(128), 0x40, ctypes.byref(ctypes.c_uint()))
    table[9] = ctypes.cast(get_usage, ctypes.c_void_p).value
    for pair in zip(outcomes(real), outcomes(ours)):
        assert pair[0] == pair[1], pair
""")


OFFSETS = {"TEXTURE_FORMAT": "TEXTURE_RGBA", "TEXTURE_TARGET": "TEXTURE_2D", "TEXTURE_OFFSET_X": 1}
AWKWARD = '// "quotes", a \\ backslash, */ and ??/ stay text\nvoid main() { gl_FragColor = vec4(0.2, 0.4, 0.6, 0.8); }'


@pytest.mark.parametrize(
    ("path", "options"),
    [
        ("d3d11", {"size": (3, 2)}),
        ("d3d11", {"format": "R16G16B16A16_FLOAT"}),
        ("d3d11", {"format": "R10G10B10A2_UNORM", "size": (4, 4), "draw": "triangle"}),
        ("d3d11", {"size": (3, 2), "attributes": OFFSETS, "draw": {"clear": [1, 0.2, 0, 1], "via": "surface"}}),
        ("d3d11", {"size": (3, 2), "draw": AWKWARD}),
        ("d3d11", {"size": (3, 2), "filter": "default"}),
        ("d3d11", {"size": (3, 2), "context": "none"}),
        ("d3d11", {"size": (2, 2), "call": "image", "layers": 2, "slice": 2}),
        ("d3d11", {"device": "other"}),
        ("d3d9", {"size": (5, 3)}),
        ("d3d9", {"format": "A32B32G32R32F", "draw": "triangle"}),
        ("d3d9", {"device": "other"}),
    ],
)
def test_an_exported_program_prints_the_texels_that_were_predicted(tmp_path, path, options):
    compiler = shutil.which("x86_64-w64-mingw32-g++")
    if not compiler or not Path("/usr/include/GLES3/gl3.h").exists():
        lacking("apt install g++-mingw-w64-x86-64 libegl-dev libgles-dev")
    experiment = pg.Experiment(path, rules="angle", **options)
    experiment.to_program().save(tmp_path)
    (tmp_path / "ANGLE" / "include").mkdir(parents=True)
    for name in "EGL", "GLES3", "KHR":
        (tmp_path / "ANGLE" / "include" / name).symlink_to(f"/usr/include/{name}")
    for library in [
        *wine.home().glob("python/packages/comfy_angle/libs/*.dll"),
        wine.home() / "python" / "d3dcompiler_47.dll",
    ]:
        (tmp_path / "ANGLE" / library.name).symlink_to(library)
        (tmp_path / library.name).symlink_to(library)
    build = experiment.to_program().text.split("// Build: g++ ")[1].splitlines()[0].split()
    subprocess.run([compiler, "-Wall", "-Werror", *build], cwd=tmp_path, check=True)
    command = wine.supervised(wine.home() / "prefix", str(tmp_path / "import.exe"))
    done = subprocess.run(command, cwd=tmp_path, input="", capture_output=True, text=True, timeout=120)
    predicted = experiment.run()
    if predicted.error:
        assert (done.returncode, done.stdout.strip()) == (1, f"refused: 0x{pg.lookup(predicted.error).number:04X}")
    else:
        assert done.returncode == 0, done.stdout
        printed = [line.split(":")[1].split() for line in done.stdout.splitlines()]
        np.testing.assert_allclose(np.array(printed, float), predicted.pixels[:4, :4].reshape(-1, 4), atol=1.1e-3)


def test_setup_is_quick_to_repeat():
    done = subprocess.run(
        [sys.executable, "-m", "playground", "setup-wine"], capture_output=True, text=True, check=True
    )
    assert done.stdout.count("\n") == 1
    assert "is ready" in done.stdout
