"""Pasted programs and log lines with known answers."""

import random
import re

import pytest
from cases import load

import playground as pg

CODE = load("code", "more-code")


def check(code, **options):
    return pg.check(code, driver="reference", **options)


def errors(code):
    return [result.error for result in check(code).results]


@pytest.mark.parametrize("case", CODE)
def test_each_import_gets_its_answer(case):
    report = check(case["code"])
    assert [result.error for result in report.results] == [expect["error"] for expect in case["expect"]], report
    assert bool(report.unread) == case.get("unread", False), report.unread
    for result, expect in zip(report.results, case["expect"], strict=True):
        assert result.experiment.path == expect["path"]
        assert result.experiment.format == expect.get("format", result.experiment.format)
        assert all(word in " ".join([result.reason, *result.notes]) for word in expect.get("mentions", ())), result
        assert all(word in " ".join(result.notes) for word in expect.get("warns", ())), result


@pytest.mark.parametrize("case", CODE)
def test_a_patch_mends_all_that_an_edit_can(case):
    report = check(case["code"])
    reasons = [result.reason for result in report.results if result.error]
    if not reasons or any("another device" in reason for reason in reasons) or case.get("patched") is False:
        assert (report.fixed, report.diff) == (None, None)
    else:
        assert errors(report.fixed) == [None] * len(report.results)
        assert case.get("patched", "") in report.fixed, report.diff
        assert len(re.findall(r"(?m)^[-+](?![-+]{2} )", report.diff)) <= 8


@pytest.mark.parametrize("case", CODE)
def test_layout_comments_and_names_never_change_a_verdict(case):
    code, rng = case["code"], random.Random(case["code"])
    expected, is_python = errors(code), "ctypes" in code or "import " in code
    remark = " # EGL_WIDTH, 0 (it's" if is_python else " // EGL_WIDTH, 0 (it's"
    commented = "\n".join(line + remark * rng.randint(0, 1) for line in code.split("\n"))
    spaced = re.sub(", ", lambda _: rng.choice([",", ",   ", ",\t"]), code).replace("\n", "\r\n")
    quoted = "It fails:\n```\n" + code + "\n```\nWhy isn't it working?"
    renamed = code
    for i, name in enumerate(
        sorted(set(re.findall(r"(?<![.>:\w])\b([a-z]\w*)(?:\[\])? = ", code)) - {"format", "usage"})
    ):
        renamed = re.sub(rf"(?<![.>\w\"])(?<!::)\b{name}\b(?!:| ?::)", f"q{i}z", renamed)
    assert [errors(text) for text in (commented, spaced, quoted, renamed)] == [expected] * 4


@pytest.mark.parametrize("case", CODE)
def test_truncated_or_shuffled_text_gives_a_report(case):
    code, rng = case["code"], random.Random(case["code"])
    for _ in range(4):
        lines, words = code.split("\n"), re.split(r"(?<=[ ,(])", code)
        rng.shuffle(lines)
        del words[(at := rng.randrange(len(words))) : at + rng.randint(1, 5)]
        for text in (
            code[: rng.randrange(len(code))],
            code[rng.randrange(len(code)) :],
            "\n".join(lines),
            "".join(words),
        ):
            report = check(text)
            assert report.results or report.unread or "EGL_" in repr(report)
            assert report.fixed is None or not any(errors(report.fixed))


@pytest.mark.parametrize("case", load("log-lines"))
@pytest.mark.parametrize("read", [pg.lookup, pg.check])
def test_a_log_line_leads_to_its_rule(case, read):
    assert [word for word in case["mentions"] if word not in str(read(case["text"]))] == []
