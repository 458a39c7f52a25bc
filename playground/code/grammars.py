"""Parsing with tree-sitter, under whichever language's grammar fits the text best."""

import importlib
import re
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from ..errors import Unavailable
from .source import Span, blank

if TYPE_CHECKING:
    from tree_sitter import Language, Node

# A cast changes no value, and without the declarations a grammar cannot tell `(EGLint)-1` from a subtraction.
_NUMBER_TYPE = (
    r"(?:const )?(?:E?GL(?:u?int|enum|sizei|Attrib|Boolean|ClientBuffer)|U?INT|u?int\w{0,6}|unsigned|size_t|id)"
)
_CASTS = (
    rf"\b\w+_cast\s*<[^()]{{1,80}}>(?=\s*\()|\(__bridge\w* [^()]{{1,60}}\)|(?<![\w>+-])(?<![+-] )\({_NUMBER_TYPE}\)"
)
_CASTS += r"|(?<!\w)\((?:const )?\w+ ?\*+ ?\)(?= ?[\w&(@])"
_WORDS = r"\b(?:WINAPI|APIENTRY|E?GL_?APIENTRYP?|STDMETHODCALLTYPE|__stdcall|_Nullable|_Nonnull|__block)\b"


class Grammar(NamedTuple):
    module: str
    signs: str  # of text in this language
    masks: tuple[tuple[str, str], ...] = ()  # what the grammar lacks, and a stand-in that is padded to the same length
    wrappers: tuple[tuple[str, str], ...] = (("", ""),)


_C = ((_CASTS, ""), (_WORDS, ""))
_CPP_IN_OBJC = (
    ("::", "__"),
    (r"(?<=\w)<[\w\s,*]{1,80}>(?=\s*[\w(*&{])", ""),
    (r"\[\] ?\{", "= {"),
    (r"(,\s*)\{([^{};]{0,2000}[^{};,\s])[,\s]*\}(?=\s*\))", r"\1(\2)"),
    (r"\bauto\b", "int"),
    (r"\bconstexpr\b", "const"),
    (r"(?<=\w)&(?= \w)", "*"),
)
_DART = ((r"\bconst(?= \w+ =)", "var"), (r"<\w+>(?=\[)|\b(?:final|late)(?= [\w<>]+ \w+)", ""))
GRAMMARS = (
    Grammar("cpp", r"->|::|;|\bEGLint\b", _C),
    Grammar(
        "objc",
        r"@[{(\[\w\"]|\bid ?<|__bridge|\[\w+ \w+[]:]|^[-+] ?\(",
        (*_C, *_CPP_IN_OBJC),
        (("", ""), ("@implementation A\n", "\n@end")),
    ),
    Grammar(
        "c_sharp",
        r"\b(?:var|final) \w+ =.*;|\bnew\b|\bIntPtr\b|\bout (?:var )?\w|stackalloc",
        _DART,
        (("", ""), ("class A {", "}")),
    ),
    Grammar(
        "rust", r"\bfn \w|\blet .*;|&mut\b| as [iu_]\w*|\bas_ptr\b|\bconst \w+:", ((r"\bvec!|(?<=\w)!(?=\()", ""),)
    ),
    Grammar("swift", r"\b(?:let|var) [^;\n]*$|\bfunc \w|\bguard\b|[:=] \.[a-z]|\bnil\b"),
    Grammar("python", r"^\s*(?:def|import|from) |\bctypes\b|\bbyref\b|\bNone\b|^\w[\w.]* = [^;\n]*$"),
    Grammar("kotlin", r"\bval \w|\bfun \w|ArrayOf\b|\.toInt\(\)"),
)
_TRIED_FOR_ALL = 6000  # characters. A grammar that does not fit is slow, so a longer text gets only the likeliest two


class Parse(NamedTuple):
    language: str
    root: "Node"
    offset: int  # the length of the wrapper before the text
    errors: list[Span]


@cache
def _language(module: str) -> "Language":
    try:
        import tree_sitter

        return tree_sitter.Language(importlib.import_module(f"tree_sitter_{module}").language())
    except ImportError as error:
        raise Unavailable(
            f"Reading pasted code needs the package {error.name}. Install the playground again."
        ) from None


def _errors(root: "Node", offset: int) -> Iterator[Span]:
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if node.is_error or node.is_missing:
            yield Span(
                max(node.start_byte - offset, 0),
                max(node.end_byte - offset, 0) + (node.is_missing and node.type != ";"),
            )
        elif node.has_error:
            waiting += node.children


def _padded(match: re.Match[str], stand_in: str) -> str:
    text = match.expand(stand_in)
    return text + blank(match[0])[len(text) :]


def _parses(code: str, grammar: Grammar, before: str, after: str) -> Iterator[Parse]:
    language = _language(grammar.module)
    from tree_sitter import Parser

    for pattern, stand_in in grammar.masks:
        code = re.sub(pattern, lambda match: _padded(match, stand_in), code)  # noqa: B023
    if grammar.module in ("cpp", "objc", "c_sharp") and not (code + after).rstrip().endswith((";", "@end")):
        after += ";"
    for start, end in grammar.wrappers:
        root = Parser(language).parse(f"{start}{before}{code}{after}{end}\n".encode()).root_node
        yield Parse(grammar.module, root, len(start + before), list(_errors(root, len(start + before))))


def parse(code: str, before: str = "", after: str = "") -> Parse:
    """`before` and `after` are put round the code, and do not count in its places."""

    def likelihood(grammar: Grammar) -> float:
        signs = len(re.findall(grammar.signs, code[:20_000], re.M))
        return min(signs, 1.5) if grammar.module == "cpp" else signs * 2 if len(code) < _TRIED_FOR_ALL else signs / 8

    tried = []
    for grammar in sorted(GRAMMARS, key=likelihood, reverse=True)[: None if len(code) < _TRIED_FOR_ALL else 2]:
        for attempt in _parses(code, grammar, before, after):
            if not attempt.errors:
                return attempt
            tried.append(attempt)
    return min(tried, key=lambda attempt: sum(error.end - error.start + 8 for error in attempt.errors))
