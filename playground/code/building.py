"""The lists that pasted code names: written out, or filled by `a[i++] = x` and `a.push_back(x)`, perhaps under `if`."""

import re

from .expressions import Scope, Unknown, token_named
from .syntax import Group, Node, groups, is_name, spelled, split

Element = list[Node]
_APPENDS = re.compile(r"(\w+)(?:\.|->)(?:push_back|emplace_back|push|[aA]dd|append|put|insert)$")
_LONGEST_BRANCH = 60  # words outside brackets, which bounds how deep one `if` can follow another


def literals(group: Group) -> list[list[Element]]:
    """The comma-separated runs of a group, with pairs in brackets and `key: value` spread out."""
    lists = []
    for statement in split(group.nodes, ";"):
        elements: list[Element] = []
        for element in split(statement, ","):
            if len(element) == 1 and isinstance(pair := element[0], Group) and len(split(pair.nodes, ",")) == 2:
                elements += split(pair.nodes, ",")
            else:
                elements += [element] if "?" in element else split(element, ":", "=>")
        lists.append(elements)
    return lists


def named_lists(root: Group, scope: Scope) -> dict[str, list[Element]]:
    """Raises Unknown for a condition on which a list depends."""
    lists: dict[str, list[Element]] = {}
    _follow(root.nodes, lists, scope)
    return lists


def _statements(nodes: list[Node]) -> list[list[Node]]:
    """A statement ends at ";", after braces, and at the end of a line that does not plainly go on."""
    found: list[list[Node]] = [[]]
    for node in nodes:
        now = found[-1]
        if node == "\n":
            unfinished = now[-1:] in (["="], ["else"]) or (now[:1] == ["if"] and len(now) == 2)
            found += [] if unfinished else [[]]
        elif node == ";":
            found.append([])
        else:
            now.append(node)
            found += [[]] if isinstance(node, Group) and node.bracket == "{" else []
    return [statement for statement in found if statement]


def _follow(nodes: list[Node], lists: dict[str, list[Element]], scope: Scope) -> None:
    condition: Element = []  # of the latest `if`
    for statement in _statements(nodes):
        match statement:
            case [str(name), Group("[", index), "=", *value] if value and _is_entry(index, lists.get(name)):
                # The list is used with one value here and with another there.
                lists[name][int(str(index[0]))] = [f"{name}[{index[0]}]"]
            case [str(name), Group("[", [_, *_]), "=", *value] if value:
                lists.setdefault(name, []).append(value)
            case [str(call), Group("(", arguments)] if appends := _APPENDS.search(call[-80:]):
                lists.setdefault(appends[1], []).extend(split(arguments, ","))
            case ["if", Group("(") as test, *body]:
                condition = [test]
                _branch(condition, body, lists, scope)
            case ["if", *test_words, Group("{") as block]:
                _branch(condition := list(test_words), [block], lists, scope)
            case ["else", *body]:
                _branch(["!", Group("(", condition)], body, lists, scope)
            case [*head, Group(_, inner) as last]:
                if (
                    (declared := _declared(head))
                    and (runs := literals(last))
                    and _names_a_token(runs[0])
                    and len(runs) == 1
                ):
                    lists[declared] = runs[0]
                elif last.bracket == "{":
                    _follow(inner, lists, scope)


def _is_entry(index: list[Node], elements: list[Element] | None) -> bool:
    return (
        len(index) == 1 and bool(re.fullmatch("[0-9]{1,6}", str(index[0]))) and int(str(index[0])) < len(elements or ())
    )


def _declared(head: list[Node]) -> str | None:
    end = next((i for i, node in enumerate(head) if node in ("=", ":", ":=")), len(head))
    return next((str(node) for node in reversed(head[:end]) if is_name(node)), None)


def _names_a_token(elements: list[Element]) -> bool:
    first = elements[0] if elements else []
    return any(isinstance(node, str) and (node[:1].isdigit() or token_named(node)) for node in first[:6])


def _branch(condition: Element, body: list[Node], lists: dict[str, list[Element]], scope: Scope) -> None:
    """A branch that holds all of a list, or adds to none, is followed without asking for its condition."""
    if len(body) > _LONGEST_BRANCH:
        raise Unknown(spelled(body))
    inside = [statement for group in groups(Group("{", body)) for statement in _statements(group.nodes)]
    ends_one = any(str(node).endswith("NONE") for statement in inside for node in statement if isinstance(node, str))
    if not any(map(_adds, inside)) or (ends_one and not any(lists.values())) or scope.value(condition, 0):
        _follow(body, lists, scope)


def _adds(statement: list[Node]) -> bool:
    match statement:
        case [str(), Group("[", [_, *_]), "=", *_]:
            return True
        case [str(call), Group("(")]:
            return bool(_APPENDS.search(call[-80:]))
    return False
