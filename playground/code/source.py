"""Pasted text, made fit to parse. What is not code is blanked and not removed, so every place keeps its number."""

import re
import unicodedata
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ..errors import BadInput

DEPTH = 40
_INVISIBLE = re.compile("(?!^)[\ufeff\u200b-\u200f\u2060\xad\0\x1a]")
_TYPOGRAPHY = dict(
    zip("\u2212\u2013\u201c\u201d\u2018\u2019\x0b\x0c\x85\u2028\u2029", "--\"\"''\n\n\n\n\n", strict=True)
)
_STRING = r""" "(?:[^"\\\n]|\\.){0,2000}" | '(?:[^'\\\n]|\\.){1,4}' """
_DIRECTIVES = "define|ifdef|ifndef|if|elif|elseif|else|endif"
_COMMENT = re.compile(
    rf"({_STRING}) | /\*.*?(?:\*/|\Z) | //[^\n]* | \#(?![ \t]*(?:{_DIRECTIVES})\b)[^\n]*", re.S | re.X
)
_DIRECTIVE = re.compile(rf"^[ \t]*\#[ \t]*({_DIRECTIVES})\b(.*)", re.M)
# The name and parameters of a macro that is only arithmetic: it has no call and no statement.
_FORMULA = re.compile(r"\s+\w+\([\w, ]+\)(?=\s(?!.*\w(?:\s+\w|\s*\())[-+*/%&|~<>?:()\w\s]+$)")
_BRACKET = re.compile(rf"{_STRING} | [()\[\]{{}}]", re.X)
_FENCE = re.compile(r"^[ \t]*(?:```|~~~)[\w+#-]*[ \t]*$", re.M)
_DIFF_HEADER = re.compile(r"^[ \t]*(?:@@|\+\+\+ |--- |diff --git |index [0-9a-f]+\.\.).*", re.M)
_METHOD = r" ?\(\w[^()\n]{0,80}\)\s*\w+\s*(?:[:{]|$)"  # of Objective-C, which begins like a line of a diff
_REMOVED = re.compile(rf"^[ \t]*(?:-(?![\d>]|-\w|{_METHOD})|-(?=0[xX]3))(.*)", re.M)
_ADDED = re.compile(rf"^[ \t]*\+(?!\+\w|{_METHOD})", re.M)
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class Span(NamedTuple):
    start: int
    end: int

    def holds(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end


class Region(NamedTuple):
    """From `start` on, the code counts only where each condition of an #if, named by its line, has that value."""

    start: int
    conditions: tuple[tuple[Span, bool], ...]


@dataclass(frozen=True)
class Source:
    text: str
    code: str  # in ASCII, with unclosed brackets closed at the end
    directives: str  # each #define as an assignment, and each condition as an expression
    regions: tuple[Region, ...]

    def __getitem__(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def spelled(self, span: Span) -> str:
        return " ".join(self.text[span.start : min(span.end, span.start + 200)].split())[:80]

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\r\n?|\n", self.text))]

    def line(self, position: int) -> int:
        return bisect_right(self._line_starts, position)

    def line_span(self, position: int) -> Span:
        """With its line end."""
        starts, line = self._line_starts, self.line(position)
        return Span(starts[line - 1], starts[line] if line < len(starts) else len(self.text))

    def conditions(self, position: int) -> tuple[tuple[Span, bool], ...]:
        return self.regions[bisect_right(self.regions, position, key=lambda region: region.start) - 1].conditions


def blank(text: str) -> str:
    return re.sub("[^\n]", " ", text)


def _blanked(match: re.Match[str]) -> str:
    return blank(match[0])


def _plain(match: re.Match[str]) -> str:
    plain = _TYPOGRAPHY.get(match[0]) or unicodedata.normalize("NFKC", match[0])
    return plain if len(plain) == 1 and (" " <= plain <= "~" or plain == "\n") else "_" if plain.isalpha() else " "


def uncommented(text: str) -> str:
    """Without comments, quotation marks of mail, prose round code fences, diff markers and removed lines."""
    code = re.sub("[^ -~\t\n]", _plain, re.sub("\r(?!\n)", "\n", text))
    code = re.sub(r"(?m)^(?:> ?)+", _blanked, code)
    fences, parts = _FENCE.findall(code), _FENCE.split(code)
    if len(fences) > 1:
        parts = [part if i % 2 else blank(part) for i, part in enumerate(parts)]
    code = "".join(part + blank(fence) for part, fence in zip(parts, [*fences, ""], strict=True))
    code = _DIFF_HEADER.sub(_blanked, code)
    if len(_REMOVED.findall(code)) == len(re.findall(r"(?m)^[ \t]*\S", code)):  # bullets
        code = _REMOVED.sub(lambda match: match[1].rjust(len(match[0])), code)
    code = _ADDED.sub(_blanked, _REMOVED.sub(_blanked, code)).replace("`", " ")
    if ";" not in code:  # Python's whole division
        code = re.sub(r"(?<=[\w)\]])( ?)//( ?\d+ *(?:[,)\]}]|$))", r"\1/ \2", code, flags=re.M)
    return _COMMENT.sub(lambda match: match[1] or blank(match[0]), re.sub(r"\\ ?\n", lambda m: " " * len(m[0]), code))


def outermost(code: str) -> str:
    """With all that is inside brackets blanked, and any punctuation inside quotes."""
    code = re.sub(_STRING, lambda match: re.sub(r"[^\w\"']", "_", match[0]), code, flags=re.X)
    parts, depth, start = [], 0, 0
    for match in _BRACKET.finditer(code):
        parts.append(" " * (match.start() - start) if depth else code[start : match.start()])
        depth += (match[0] in _CLOSING) - (match[0] in _CLOSING.values())
        start = match.start() if len(match[0]) > 1 else match.end()
        parts.append(
            match[0] if len(match[0]) == 1 and depth <= (match[0] in _CLOSING) else " " * (start - match.start())
        )
    return "".join(parts) + code[start:]


def _balanced(code: str) -> str:
    """A paste is often a fragment, so brackets that are never opened or never closed are forgiven."""
    letters, waiting = list(code), list[str]()
    for match in _BRACKET.finditer(code):
        if match[0] in _CLOSING:
            waiting.append(_CLOSING[match[0]])
            if len(waiting) > DEPTH:
                raise BadInput(f"The text nests brackets more than {DEPTH} deep.")
        elif len(match[0]) == 1:
            letters[match.start()] = waiting.pop() if waiting else ";"
    return "".join(letters) + "".join(reversed(waiting))


def read_source(text: str) -> Source:
    text = _INVISIBLE.sub("", text)
    plain = uncommented(text) + "\n"
    code, directives = list(plain), list(blank(plain))
    regions, blocks = [Region(0, ())], list[list[tuple[Span, bool]]]()
    last_end, last_letter = 0, ";"
    for match in _DIRECTIVE.finditer(plain):
        word, line, rest = match[1], Span(*match.span()), match[2]
        code[line.start : line.end] = " " * len(match[0])
        last_letter, last_end = plain[last_end : line.start].rstrip()[-1:] or last_letter, line.end
        if word == "define":
            if named := re.match(r"\s+\w+(?=\s+\S)", rest) or _FORMULA.match(rest):
                directives[match.start(2) : line.end + 1] = f"{named[0]}={rest[named.end() + 1 :]};"
            continue
        if word.startswith("if"):
            blocks.append([])
            if len(blocks) > DEPTH:
                raise BadInput(f"The text nests #if more than {DEPTH} deep.")
        elif not blocks:
            continue
        elif word == "endif":
            blocks.pop()
        else:
            blocks[-1] = [(span, False) for span, _ in blocks[-1]][:DEPTH]
            code[line.start] = (
                "," if re.match(r"[\w)]", last_letter) and "," in plain[line.end : line.end + 400] else " "
            )
        if word not in ("else", "endif"):
            directives[match.start(2) - 1 : line.end + 1] = (
                f"{' !'[word == 'ifndef']}{rest.replace('defined', ' ' * 7)};"
            )
            blocks[-1].append((line, True))
        regions.append(Region(line.end, tuple(condition for block in blocks for condition in block)))
    return Source(text, _balanced("".join(code)), _balanced("".join(directives)), tuple(regions))
