"""From tree-sitter's nodes to our forms. The grammars name most things alike, so one table serves them all."""

import re
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from . import forms as F
from .forms import Entry, Form
from .grammars import Parse
from .source import Span

if TYPE_CHECKING:
    from tree_sitter import Node

DEEPEST = 90
_WORDS = {"true": 1, "false": 0, "null": 0, "nullptr": 0, "nil": 0, "yes": 1, "no": 0}
_NOISE = re.compile(
    r"comment|.*modifiers?|.*_specifier|type_qualifier|attribute_\w+|ERROR|try_operator|line_continuation"
)
Builder = Callable[["Adapter", "Node"], Form]


class Builders(dict[str, Builder]):
    """For each type of node. As a decorator it takes types, where "if_" stands for if_expression and if_statement."""

    def __call__(self, types: str) -> Callable[[Builder], Builder]:
        def register(builder: Builder) -> Builder:
            for name in types.split():
                self.update({name + end: builder for end in (("expression", "statement") if name[-1] == "_" else [""])})
            return builder

        return register


def parts(node: "Node") -> list["Node"]:
    return [child for child in node.named_children if not _NOISE.fullmatch(child.type)]


def field(node: "Node", *names: str) -> "Node | None":
    return next((child for name in names if (child := node.child_by_field_name(name))), None)


def typed(node: "Node", *types: str) -> "Node | None":
    return next((child for child in node.children if child.type in types), None)


def around(node: "Node", *signs: str) -> tuple[list["Node"], list["Node"]]:
    """The parts before and after the first of some punctuation."""
    at = sign.start_byte if (sign := typed(node, *signs)) else node.end_byte
    nodes = [part for part in node.children if part.type == "nil" or part.is_named]
    nodes = [part for part in nodes if not _NOISE.fullmatch(part.type)]
    return [part for part in nodes if part.start_byte < at], [part for part in nodes if part.start_byte > at]


class Adapter:
    def __init__(self, parse: Parse, code: str, builders: dict[str, Builder]) -> None:
        self._builders = builders
        self.language, self._offset, self.code, self._depth = parse.language, parse.offset, code, 0
        self.skipped = list(parse.errors)

    def span(self, node: "Node") -> Span:
        return Span(max(node.start_byte - self._offset, 0), max(node.end_byte - self._offset, 0))

    def text(self, node: "Node | None") -> str:
        start, end = self.span(node) if node else (0, 0)
        return self.code[start : min(end, start + 300)].strip()

    def form(self, node: "Node") -> Form:
        if self._depth > DEEPEST:
            self.skipped.append(self.span(node))
            return Form(self.span(node))
        self._depth += 1
        try:
            return self._builders.get(node.type, anything)(self, node)
        except (IndexError, ValueError):  # the node lacks a part, as broken text can make it
            self.skipped.append(self.span(node))
            return Form(self.span(node))
        finally:
            self._depth -= 1

    def optional(self, node: "Node | None") -> Form | None:
        return self.form(node) if node else None

    def block(self, nodes: Iterable["Node"], whole: "Node", gives_last: bool = True) -> F.Block:
        return F.Block(self.span(whole), tuple(map(self.form, nodes)), gives_last)

    def entries(self, node: "Node") -> tuple[Entry, ...]:
        children = (child for child in node.children if child.type == "nil" or child.is_named)
        return tuple(self._entry(child) for child in children if child.is_error or not _NOISE.fullmatch(child.type))

    def _entry(self, node: "Node") -> Entry:
        if node.is_error:
            return Entry(None, Form(self.span(node)))
        if node.type == "shorthand_field_initializer":
            return Entry(self.text(node), F.Name(self.span(node), self.text(node)))
        if node.type in ("pair", "dictionary_pair"):
            return Entry(self.form(parts(node)[0]), self.form(parts(node)[-1]))
        in_record = (
            node.type == "assignment_expression" and node.parent and node.parent.type == "initializer_expression"
        )
        if not (in_record or node.type.endswith(("argument", "initializer_pair", "field_initializer"))):
            return Entry(None, self.form(node))
        keys, values = around(node, "=", ":")
        value = self.form((values or keys)[-1])
        if typed(node, "out", "ref"):
            value = F.Operation(self.span(node), "&", (value,))
        names = [self.text(key).strip(".[]") for key in keys] if values else []
        for name in reversed(names[1:]):  # .SampleDesc.Count = 1
            value = F.Items(value.span, (Entry(name, value),))
        return Entry(names[0] if names else None, value)


def anything(tree: Adapter, node: "Node") -> Form:
    """A name, or else something of unknown value whose parts may still make calls."""
    text = tree.text(node)
    if not node.named_child_count or re.fullmatch(r"[\w:]+", text):
        return name_of(tree, node)
    return tree.block(node.named_children, node, gives_last=False)


def name_of(tree: Adapter, node: "Node") -> Form:
    text = re.sub(r"(?:::)?<.*>|\s", "", tree.text(node)).removeprefix("::")
    if text.lower() in _WORDS or text == "None":
        return F.Constant(tree.span(node), _WORDS.get(text.lower(), 0))
    return F.Name(tree.span(node), text)
