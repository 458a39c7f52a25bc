"""What a report says and shows, its limits, and the command."""

import io
import json
import subprocess
import sys

import generated
import pytest
from cases import load

import playground as pg
from playground import cli
from playground.diagnosis import catalogue
from playground.paths import PATHS

NO_RENDER_TARGET = load("code")[0].values[0]["code"]
OPEN = "int list[] = {EGL_TEXTURE_FORMAT, kind, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D, EGL_NONE}; int unused = other;"


def check(code, **options):
    return pg.check(code, driver="reference", **options)


def test_facts_have_their_lines_and_the_fault_is_marked():
    report = check(NO_RENDER_TARGET)
    assert (9, "Line 9: Bind flags: D3D11_BIND_SHADER_RESOURCE.") in [(fact.line, fact) for fact in report.read]
    assert any("width" in fact and fact.line == 3 for fact in report.assumed)
    assert report.to_dict()["results"][0]["lines_at_fault"] == [9]
    assert "+out.BindFlags = D3D11_BIND_SHADER_RESOURCE | D3D11_BIND_RENDER_TARGET;" in report.diff


def test_what_is_open_is_assumed_right_and_what_is_given_is_used_or_named():
    assert check(OPEN).results[0].error is None
    assert [fact for fact in check(OPEN).assumed if "give kind" in fact or "other" in fact] == [
        "Line 1: The text does not give kind, so EGL_TEXTURE_FORMAT is EGL_TEXTURE_RGBA."
    ]
    report = check(OPEN, values={"kind": "GL_RGBA", "typo": 1})
    assert (report.results[0].error, report.unread) == (
        "EGL_BAD_ATTRIBUTE",
        ["values has typo, which the text does not use."],
    )
    assert check(OPEN, device="other").results[0].error == "EGL_BAD_PARAMETER"
    with pytest.raises(pg.BadInput, match="driver"):
        pg.check(OPEN, drivr="gles")


def test_the_code_stays_text_in_the_page():
    code = NO_RENDER_TARGET.replace("video_w_", 'w("<img src=x>")').replace("it is only", "<script>")
    assert "<img src=x" not in (html := check(code)._repr_html_())
    assert "<script>" not in html
    assert "&lt;script&gt;" in html


@pytest.mark.parametrize(
    ("text", "words"), [("(" * 41, "40 deep"), ("#if a\n" * 41, "40 deep"), ("a;" * 50_001, "100,000")], ids=range(3)
)
def test_the_limits_hold(text, words):
    with pytest.raises(pg.BadInput, match=words):
        check(text)


@pytest.mark.parametrize("piece", ["d.Width = w;\n", "if (a) d.Width = 1; else f(&d);\n", "x = x + x;\n", "f(list);\n"])
def test_the_work_grows_in_step_with_the_length(piece):
    def calls(count):
        made = []
        sys.setprofile(lambda *_: made.append(None))
        try:
            check(piece * count + NO_RENDER_TARGET.replace("out", "d"), size=(1, 1))
        finally:
            sys.setprofile(None)
        return len(made)

    assert calls(1600) < 2.2 * calls(800)


@pytest.mark.parametrize("path", PATHS)
def test_an_exported_program_gets_the_verdict_of_its_experiment(path):
    experiments = [case.experiment for case in catalogue.mistakes(path)]
    experiments += [pg.Experiment(path, row, size=(4, 4)) for row in pg.formats(path, "all")[::7]]
    experiments += [each for each in map(generated.experiment, range(60)) if each.path == path]
    for experiment in experiments:
        expected = experiment.replace(driver="reference", draw=None).run().verdicts["angle"].error
        report = check(experiment.to_program().text)
        assert ([result.error for result in report.results], report.unread) == ([expected], []), experiment


def test_the_command_reads_a_file_or_standard_input(tmp_path, capsys, monkeypatch):
    (file := tmp_path / "mine.cpp").write_text(NO_RENDER_TARGET, encoding="utf-16")
    assert cli.main(["check", str(file), "--json"]) == 1
    fixed = json.loads(capsys.readouterr().out)["fixed"]
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(fixed.encode())))
    assert cli.main(["check"]) == 0
    assert "imported" in capsys.readouterr().out
    file.write_text("hello")
    assert cli.main(["check", str(file)]) == 2


@pytest.mark.host
def test_the_grammars_are_loaded_only_for_pasted_text():
    code = "import sys, playground as pg; pg.run('d3d11', driver='reference'); assert 'tree_sitter' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)


@pytest.mark.parametrize("code", ["0x300D", "12301", "0x0000300d", "300Dh", "0b11000000001101", "030015", "BadSurface"])
def test_a_code_in_a_log_line_is_found_in_any_base(code):
    assert pg.lookup(f"12:01:07 view.cc:2 import 1 of 2 failed: {code}").name == "EGL_BAD_SURFACE"


@pytest.mark.wine
def test_each_message_of_real_angle_leads_to_the_error_that_came_with_it():
    said = {}
    for seed in range(300):
        result = generated.experiment(seed).replace(driver="native", draw=None).run()
        said |= {result.message: result.error} if result.message else {}
    named = {text: pg.lookup(text) for text in said if len(text) > 16 and "cannot be used without" not in text}
    assert len(named) > 10
    assert {text: (entry.name, len(entry.causes)) for text, entry in named.items()} == {t: (said[t], 1) for t in named}
