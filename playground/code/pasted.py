"""Finding the attribute list in pasted source text."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

from ..errors import BadInput, NeedsValues, brief, listed, suggestion
from ..tokens import EGL, NAMES, name_of
from .building import Element, literals, named_lists
from .expressions import KEYS, Scope, Unknown, as_egl_int, token_named
from .syntax import NAME, Group, Node, clean_lines, groups, is_name, spelled, split, tree

_CALLS = {"pbuffer": "create_?pbuffer_?from_?client_?buffer", "image": r"(egl|\.|::)create_?image"}
_NO_LIST = re.compile(
    r"(?i)(?:0|(?:[\w*]+=)?(?:null|nullptr|nil|none)|(?:std::)?(?:ptr::)?null(?:_mut)?\(\)|intptr\.zero)?;?"
)
_DIRECTIVE = re.compile(r"\s*#\s*(\w+)(.*)")


@dataclass
class Parsed:
    pairs: dict[int, int]
    variable_sides: dict[int, str] = field(default_factory=dict)  # EGL_WIDTH or EGL_HEIGHT, and how it was written
    notes: list[str] = field(default_factory=list)
    mistakes: list[str] = field(default_factory=list)  # notes that may explain a refusal
    call: str | None = None  # where the text includes it
    buffer_type: int | None = None


def parse(text: str, values: Mapping[str, str | int]) -> Parsed:
    """`values` gives the variables that the text itself leaves open."""
    lines = clean_lines(text)
    if _NO_LIST.fullmatch("".join("".join(lines).split())[:200]):
        return Parsed({}, notes=[] if lines else ["The text is empty, so the list is too."])
    answers = {name: [tree(str(value)).nodes] for name, value in values.items()}
    macros = _macros(lines)
    root = tree("\n".join(_chosen_lines(lines, Scope(macros | answers))))
    scope = Scope(macros | _definitions(root) | answers)
    try:
        lists = named_lists(root, scope)
    except Unknown as unknown:
        raise _ask({unknown.name: "an if"}) from None
    call, arguments = _import_call(root) or (None, [])
    elements, rivals = _passed(arguments[-1], lists) if call else None, False
    if elements is None:
        elements, rivals = _find_list(root, lists, scope)
    if call and elements == arguments:
        raise BadInput(f"The call is given {spelled(arguments[-1])}, and the text does not say what that holds.")
    if elements is None:
        elements, scope = _table(root), Scope(macros | answers)
    parsed = _pairs(elements, scope)
    if rivals:
        parsed.notes.append("The text holds more than one list. The one with the most import attributes was taken.")
    parsed.mistakes, parsed.call = _wrong_constants(scope), call
    with suppress(Unknown):
        parsed.buffer_type = as_egl_int(scope.value(arguments[1 if call == "pbuffer" else 2], 0)) if call else None
    return parsed


def _macros(lines: list[str]) -> dict[str, list[Element]]:
    found = (re.match(rf"\s*#\s*define\s+({NAME})\s+(\S.*)", line) for line in lines)
    return {match[1]: [tree(match[2]).nodes] for match in found if match}


def _chosen_lines(lines: list[str], scope: Scope) -> list[str]:
    """The lines that the preprocessor keeps. A condition is asked for only where it picks part of a list."""
    kept: list[str] = []
    open_blocks: list[list[tuple[str, list[str]]]] = []  # the branches of each: condition and lines
    for line in [*lines, *["#endif"] * sum("#" in line for line in lines)]:
        word, rest = match.groups() if (match := _DIRECTIVE.match(line)) else ("", "")
        condition = re.sub(r"\bdefined\b", "", rest)
        if word in ("if", "ifdef", "ifndef"):
            if len(open_blocks) > 40:
                raise BadInput("The attribute list nests #if more than 40 deep.")
            open_blocks.append([(f"!({condition})" if word == "ifndef" else condition, [])])
        elif word in ("elif", "else") and open_blocks:
            open_blocks[-1].append((condition if word == "elif" else "1", []))
        elif word == "endif" and open_blocks:
            chosen = _chosen_branch(open_blocks.pop(), scope)
            (open_blocks[-1][-1][1] if open_blocks else kept).extend(chosen)
        elif not word:
            (open_blocks[-1][-1][1] if open_blocks else kept).append(line)
    return kept


def _chosen_branch(branches: list[tuple[str, list[str]]], scope: Scope) -> list[str]:
    code = "".join(line for _, lines in branches for line in lines).strip()
    try:
        return next((lines for condition, lines in branches if scope.value(tree(condition).nodes, 0)), [])
    except Unknown as unknown:
        if not code or (len(branches) == 1 and "NONE" in code):
            return branches[0][1]
        raise _ask({unknown.name: "an #if"}) from None


def _definitions(root: Group) -> dict[str, list[Element]]:
    """`name = value` under any declaration, and `name: type = value`."""
    found: dict[str, list[Element]] = {}
    for group in groups(root):
        nodes = group.nodes
        joined = [n for i, n in enumerate(nodes) if n != "\n" or not (i and nodes[i - 1] in ("=", "|", "?", ":"))]
        joined = [n for i, n in enumerate(joined) if n != "\n" or joined[i + 1 : i + 2] not in (["|"], ["?"], [":"])]
        for name, value in (pair for line in split(joined, ";", "\n") for pair in _assignments(line)):
            found.setdefault(name, []).append(value)
        # Whatever a variable starts as, a function that is given its address may change it.
        for argument in split(nodes, ",") if group.bracket == "(" else []:
            if len(argument) > 1 and argument[0] in ("&", "out", "ref") and is_name(argument[-1]):
                found.setdefault(str(argument[-1]), []).append(argument)
    return found


def _assignments(line: list[Node]) -> Iterator[tuple[str, Element]]:
    sign = line.index("=") if "=" in line else 0
    names, values = split(line[:sign], ","), split(line[sign + 1 :], ",")
    if len(names) == len(values) > 1 and all(len(name) == 1 for name in names):  # a, b = 1, 2
        yield from ((str(name[0]), value) for name, value in zip(names, values, strict=True))
        return
    for statement in split(line, ","):
        sign = next((i for i, node in enumerate(statement) if node in ("=", ":=", "|=")), 0)
        target = statement[: statement.index(":", 0, sign) if ":" in statement[:sign] else sign]
        if target and is_name(target[-1]):
            yield str(target[-1]), statement[sign + (statement[sign] != "|=") :]


def _import_call(root: Group) -> tuple[str, list[Element]] | None:
    """Which of the two calls the text makes, and its five arguments."""
    for group in groups(root):
        for name, brackets in pairwise(node for node in group.nodes if node != "\n"):
            call = call_in(name) if isinstance(name, str) and isinstance(brackets, Group) else None
            if call and isinstance(brackets, Group) and len(arguments := split(brackets.nodes, ",")) == 5:
                return call, arguments
    return None


def call_in(text: str) -> str | None:
    """The import call that the text names, if it names just one."""
    calls = [call for call, name in _CALLS.items() if re.search(name, text, re.IGNORECASE)]
    return calls[0] if len(calls) == 1 else None


def _passed(argument: Element, lists: dict[str, list[Element]]) -> list[Element] | None:
    """The list that the call is given, where the text holds it."""
    if _NO_LIST.fullmatch(spelled(argument).replace(" ", "")):
        return []
    words = (node for group in groups(Group("", argument)) for node in group.nodes if isinstance(node, str))
    return next((lists[name] for word in words if (name := re.split(r"\.|->", word)[0]) in lists), None)


def _find_list(root: Group, lists: dict[str, list[Element]], scope: Scope) -> tuple[list[Element] | None, bool]:
    """The candidate with the most import attributes among its keys, and whether there are other lists."""

    def score(elements: list[Element]) -> tuple[int, int]:
        numbers = []
        for element in elements:
            with suppress(Unknown):
                numbers.append(scope.value(element))
        if len(elements) == 1 and numbers != [EGL.NONE]:
            return 0, 0
        return sum(n in KEYS for n in numbers), sum(name_of(n).startswith("EGL_") for n in numbers)

    candidates = [*lists.values(), *(elements for group in groups(root) for elements in literals(group))]
    ranked = sorted(((score(elements), elements) for elements in candidates), key=lambda c: c[0], reverse=True)
    if not ranked or ranked[0][0] == (0, 0):
        empty = any(group.bracket in "[{" and not split(group.nodes, ",") for group in groups(root)[1:])
        return [] if empty and not _words_naming_keys(root) else None, False
    best = ranked[0][1]
    if "," not in root.nodes and len(groups(root)) == 1 and not lists:
        return None, False
    others = (elements for (keys, _), elements in ranked[1:] if keys and elements != best[: len(elements)])
    return best, any(len(elements) > 2 and not any("=" in element for element in elements) for elements in others)


def _words_naming_keys(root: Group) -> bool:
    words = (node for group in groups(root) for node in group.nodes if isinstance(node, str) and is_name(node))
    return any(NAMES.get(token_named(word) or "") in KEYS for word in words)


def _table(root: Group) -> list[Element]:
    """A list without commas: a token or a `key value` on each line, or all on one."""
    inner = max(groups(root), key=lambda group: len(group.nodes))
    rows = split([node for node in inner.nodes if node not in ("=", ":", "=>")], "\n", ";", ",")
    if len(rows) == 1:
        rows = [[node] for node in rows[0]]
    elements = [part for row in rows for part in (row[:1], row[1:]) if part]
    with suppress(Unknown):
        if elements and (Scope().value(elements[0]) >= EGL.SUCCESS):
            return elements
    hint = suggestion(spelled(elements[0]), NAMES) if elements else ""
    raise BadInput(f"No attribute list was found in {brief(spelled(root.nodes))}.{hint}")


def _pairs(elements: list[Element], scope: Scope) -> Parsed:
    parsed, open_names = Parsed({}), {}
    for element in elements:
        if len(element) == 2 and all(isinstance(word, str) and word.startswith(("EGL_", "GL_")) for word in element):
            raise BadInput(f"A comma is missing between {element[0]} and {element[1]}.")
    for i in range(0, len(elements), 2):
        try:
            key = as_egl_int(scope.value(elements[i]))
        except Unknown as unknown:
            after = f"the key after {spelled(elements[i - 2])}, {spelled(elements[i - 1])}" if i else "the first key"
            raise _ask({unknown.name: after}) from None
        if key == EGL.NONE:
            if any(spelled(rest) not in ("0", spelled(elements[i])) for rest in elements[i + 1 :]):
                parsed.notes.append("What follows EGL_NONE is never read.")
            break
        if i + 1 == len(elements) and key:
            raise BadInput(f"The list ends at {name_of(key)}, which has no value.")
        parsed.variable_sides.pop(key, None)
        try:
            parsed.pairs[key] = as_egl_int(scope.value(elements[i + 1], key)) if key else 0
        except Unknown as unknown:
            parsed.pairs[key] = 0
            if key in (EGL.WIDTH, EGL.HEIGHT):
                parsed.variable_sides[key] = spelled(elements[i + 1])
            elif key in KEYS:
                open_names[unknown.name] = f"the value of {name_of(key)}"
    else:
        if elements:
            parsed.notes.append("The list has no EGL_NONE, so one was added. Without it, EGL reads past the end.")
    if open_names:
        raise _ask(open_names)
    return parsed


def _ask(places: dict[str, str]) -> NeedsValues:
    names = tuple(places)[:10]
    needs = listed((f"{name} (in {places[name]})" for name in names), "and")
    hint = suggestion(names[0], NAMES) if names[0].upper().startswith(("EGL", "GL")) else ""
    return NeedsValues(f"The list does not give {needs}.{hint} Supply it, as in values={{{names[0]!r}: ...}}.", names)


def _wrong_constants(scope: Scope) -> list[str]:
    mistakes = []
    for name in scope.definitions:
        token = token_named(name, None if re.match("k?(LOCAL_|Egl|E?GL)", name) else 0)
        with suppress(Unknown):
            if token and (given := scope.defined(name)) != NAMES[token]:
                mistakes.append(f"You define {name} as 0x{given:04X}; it is 0x{NAMES[token]:04X}.")
    return mistakes[:10]
