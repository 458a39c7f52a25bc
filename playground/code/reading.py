"""A pasted text, parsed and followed. This is the one reader, for attribute lists and for whole programs."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

from ..errors import BadInput
from . import expressions, grammars, statements
from . import forms as F
from .adapter import Adapter
from .source import Source, Span, blank, outermost, read_source
from .tracing import Tracer
from .values import Event, Known, Thing, Value
from .world import token_named


@dataclass(frozen=True)
class Reading:
    source: Source
    language: str
    events: list[Event]
    things: list[Thing]
    shared: Mapping[str, Value]
    constants: Mapping[str, Known]
    skipped: list[Span]
    answered: set[str]  # the names of the given values that the text has a use for, without spaces
    time: int


def _forms(code: str, before: str = "", after: str = "") -> tuple[F.Form, Adapter]:
    parse = grammars.parse(code, before, after)
    adapter = Adapter(parse, code, expressions.builds | statements.builds)
    return adapter.form(parse.root), adapter


def _bare_list(code: str) -> Span | None:
    """A last statement that is only a list: tokens with no declaration, or brackets with no name."""
    end = len(code.rstrip("; \t\n,"))
    outside = outermost(code)[:end]
    start = outside.rfind(";") + 1
    tail = outside[start:]
    if re.fullmatch(r"\s*[\[{(] *[\]})]", tail):
        return Span(start, end) if not re.search(r";", code[start:end]) else None
    for line in re.finditer(r"(?m)^[ \t]*(?:\( *\) *)?[\"']?([\w.:]*\w)[\"']?", tail):
        is_token = line[1][0].isdigit() or token_named(line[1])
        if is_token and not re.search(r"=\s*[\w.]*\s*[\[({]|\)\s*\{", tail[line.start() :]):
            return Span(start + line.start(), end)
        if not re.match(r".*=", tail[line.start() :]):
            break
    return None


def _with_commas(run: str) -> str:
    """A table, with a token or a `key value` on each line, or `key: value` pairs."""
    outside = outermost(run)
    rows = [row for row in outside.split("\n") if row.strip()]
    if "," in outside:
        gaps = r"(?<![:=!<>])(?::|=>|=)(?![:=])" if "?" not in outside else r"(?!)"
    else:
        gaps = r"(?<=[\w)\"'])[\s=:>]+(?=[\w(\"'-])(?<!::)" if len(rows) == 1 else r"(?m)(?<=\S)[ \t]*\n(?=\s*\S)"
    letters = list(run)
    firsts = re.finditer(
        r"(?m)^[ \t]*[\w.\"']+(?:::\w+)*([ \t=:>]+)(?=\S)", outside if len(rows) > 1 and "," not in outside else ""
    )
    for start, end in (*(match.span() for match in re.finditer(gaps, outside)), *(match.span(1) for match in firsts)):
        letters[start:end] = ",".ljust(end - start)
    return "".join(letters)


def read(text: str, values: Mapping[str, str | int]) -> Reading:
    """`values` gives the variables that the text itself leaves open."""
    source = read_source(text)
    tracer, code, bare = Tracer(source, values), source.code, None
    skipped: list[Span] = []
    try:
        if source.directives.strip():
            tracer.define(_forms(source.directives)[0])
        if span := _bare_list(code):
            run = blank(code[: span.start]) + _with_commas(code[span.start : span.end])
            bare, adapter = _forms(run, "_ = listOf(", ")")
            code, skipped = code[: span.start], adapter.skipped
        whole, adapter = _forms(code)
        whole = F.Block(whole.span, (whole, _as_list(bare)) if bare else (whole,))
        shared = tracer.follow(whole, Counter(re.findall(r"\w+", code)))
    except RecursionError:
        raise BadInput("The text nests its calls and conditions too deep to be followed.") from None
    skipped = [*skipped, *adapter.skipped]
    return Reading(
        source,
        adapter.language,
        tracer.events,
        tracer.things,
        shared,
        tracer.constants,
        skipped,
        tracer.answered,
        tracer.time,
    )


def _as_list(form: F.Form) -> F.Form:
    """The arguments of the call that a bare list was wrapped in."""
    match form:
        case F.Block(_, (first, *_)) | F.Assign(_, _, F.Form() as first):
            return _as_list(first)
        case F.Call(span, _, entries):
            return F.Items(span, entries)
    return form
