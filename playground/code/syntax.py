"""Pasted source text, in any C-like language, as nested lists of words. Nothing is evaluated."""

import re
import unicodedata
from dataclasses import dataclass, field

from ..errors import BadInput

DEPTH = 40


@dataclass
class Group:
    bracket: str
    nodes: list["Node"] = field(default_factory=list)


Node = str | Group

NAME = r"[A-Za-z_$][\w$]*"
_WORD = re.compile(
    rf"""{NAME}(?:(?:::|\.|->){NAME})* | \d[\w']* | "[^"\n]{{0,200}}" | \+\+ | [=!<>:|]= | << | >> | => | \|\| | &&
    | \n | \S""",
    re.VERBOSE,
)
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|//[^\n]*|\#(?![ \t]*(?:define|if|ifdef|ifndef|elif|else|endif)\b)[^\n]*", re.S)
_DIFF_HEADER = re.compile(r"@@|\+\+\+ |--- |diff --git |index [0-9a-f]+\.\.|(?:```|~~~)[\w+#-]*\s*$")
_REMOVED = re.compile(r"-(?!\d)|-0[xX]3")  # and not a negative number at the start of its line
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad\0\x1a"))
_TYPOGRAPHY = _INVISIBLE | {0x2212: "-", 0x2013: "-", 0x201C: '"', 0x201D: '"', 0x2018: "'", 0x2019: "'"}


def clean_lines(text: str) -> list[str]:
    """The code alone: without comments, quotation marks of mail, code fences, diff markers and removed lines."""
    text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))
    lines = [re.sub(r"^(?:> ?)+", "", line) for line in text.splitlines()]
    lines = [line for line in lines if line.strip() and not _DIFF_HEADER.match(line.strip())]
    marked = [bool(_REMOVED.match(line.lstrip())) for line in lines]
    if all(marked):  # bullets
        lines = [line.lstrip()[1:] for line in lines]
    else:
        lines = [line.lstrip().removeprefix("+") for line, removed in zip(lines, marked, strict=True) if not removed]
    code = _COMMENT.sub(" ", "\n".join(lines).replace("`", " ").replace("\\\n", " "))
    return code.splitlines()


def tree(text: str) -> Group:
    """Brackets that are never closed, or never opened, are forgiven: a paste is often a fragment."""
    open_groups = [Group("")]
    for word in _WORD.findall(text):
        if word in ("(", "[", "{"):
            if len(open_groups) > DEPTH:
                raise BadInput(f"The attribute list nests brackets more than {DEPTH} deep.")
            group = Group(word)
            open_groups[-1].nodes.append(group)
            open_groups.append(group)
        elif word in (")", "]", "}"):
            if len(open_groups) > 1:
                open_groups.pop()
            else:
                open_groups[0].nodes.append(";")
        else:
            open_groups[-1].nodes.append(word.strip('"') or word)
    return open_groups[0]


def groups(group: Group) -> list[Group]:
    return [group, *(inner for node in group.nodes if isinstance(node, Group) for inner in groups(node))]


def split(nodes: list[Node], *separators: str) -> list[list[Node]]:
    """The runs between separators that are not empty, without line ends."""
    parts: list[list[Node]] = [[]]
    for node in nodes:
        if node in separators:
            parts.append([])
        elif node != "\n":
            parts[-1].append(node)
    return [part for part in parts if part]


def is_name(node: Node) -> bool:
    return isinstance(node, str) and re.match(NAME, node) is not None


def spelled(nodes: list[Node]) -> str:
    closing = {"(": ")", "[": "]", "{": "}"}
    words = (n if isinstance(n, str) else f"{n.bracket}{spelled(n.nodes)}{closing[n.bracket]}" for n in nodes[:20])
    return re.sub(r" (?=[(\[,])", "", " ".join(word for word in words if word != "\n"))[:80]
