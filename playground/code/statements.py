"""The forms of tree-sitter's statements and declarations."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from . import forms as F
from .adapter import DEEPEST, Adapter, Builders, anything, around, field, name_of, parts, typed
from .forms import Form

if TYPE_CHECKING:
    from tree_sitter import Node

_BODIES = ("block", "compound_statement", "function_body", "statements", "arrow_expression_clause")
builds = Builders()


def _test(tree: Adapter, node: "Node", nodes: Sequence["Node"]) -> Form:
    """Swift's `if let x = y` binds a name, and is then taken to hold."""
    if (bound := field(node, "bound_identifier")) and typed(node, "="):
        value = tree.form(around(node, "=")[1][0])
        return F.Block(tree.span(node), (F.Assign(tree.span(node), tree.form(bound), value, kind="declare"),), False)
    return tree.form(nodes[0]) if len(nodes) == 1 else tree.block(nodes, node, gives_last=False)


@builds("if_ elif_clause")
def _if(tree: Adapter, node: "Node") -> Form:
    if tree.language == "swift":
        head, rest = around(node, "{")
        split = next((i for i, part in enumerate(rest) if part.type == "else"), len(rest))
        test, then, others = _test(tree, node, head), tree.block(rest[:split], node), rest[split + 1 :]
    else:
        first, body, *others = parts(node)
        test, then = tree.form(first), tree.block([body], node)
    otherwise: Form | None = None
    for other in reversed(others):
        form = tree.form(other)
        chained = other.type == "elif_clause" and isinstance(form, F.Choice)
        otherwise = (
            F.Choice(form.span, form.test, form.then, otherwise) if chained and isinstance(form, F.Choice) else form
        )
    return F.Choice(tree.span(node), test, then, otherwise)


@builds("guard_statement")
def _guard(tree: Adapter, node: "Node") -> Form:
    before, _ = around(node, "else")
    names = node.children_by_field_name("bound_identifier")
    bound = [(name, before[before.index(name) + 1]) for name in names if name in before[:-1]]
    forms = tuple(F.Assign(tree.span(node), tree.form(name), tree.form(value), kind="declare") for name, value in bound)
    return F.Block(tree.span(node), forms) if forms else tree.block(before, node, gives_last=False)


@builds("switch_ match_")
def _switch(tree: Adapter, node: "Node") -> Form:
    first, *rest = parts(node)
    subject, cases, labels = tree.form(first), [], list[Form]()
    for case in rest if tree.language == "swift" else parts(rest[0]):
        head, body = around(case, ":", "=>")
        labels += [tree.form(label) for label in head if tree.text(label) not in ("_", "default")]
        is_default = tree.text(case).startswith(("default", "_", "case _"))
        if body:
            tests = [F.Operation(label.span, "==", (subject, label)) for label in labels]
            test = None if is_default or not tests else F.Operation(tree.span(case), "||", tuple(tests))
            cases.append((test, tree.block(body, case)))
            labels = []
    if len(cases) > DEEPEST // 2:
        raise ValueError
    form: Form | None = next((body for test, body in cases if not test), None)
    for test, block in reversed(cases):
        form = F.Choice(block.span, test, block, form) if test else form
    return form or subject


@builds("for_ for_range_loop foreach_statement while_ do_statement")
def _loop(tree: Adapter, node: "Node") -> Form:
    head, rest = around(node, "in", ":" if node.type == "for_range_loop" else "in")
    if rest:
        variable = F.Name(tree.span(head[-1]), re.findall(r"\w+", tree.text(head[-1]))[-1])
        return F.Loop(tree.span(node), tree.block(rest[1:], node), variable, tree.form(rest[0]))
    start, test, step = (field(node, name) for name in ("initializer", "condition", "update"))
    body = tree.block([part for part in head if part not in (start, test, step)] + [step] * bool(step), node)  # type: ignore[list-item]
    if node.type == "do_statement":
        return body
    return F.Block(
        tree.span(node),
        (*tree.block([start] if start else [], node).forms, F.Loop(body.span, body, test=tree.optional(test))),
    )


@builds("assignment_expression assignment augmented_assignment compound_assignment_expr")
def _assignment(tree: Adapter, node: "Node") -> Form:
    sign = next((child.type for child in node.children if not child.is_named and child.type.endswith("=")), "")
    targets, values = around(node, sign)
    target, value = tree.form(targets[0]), tree.optional(values[-1] if values else None)
    return F.Assign(tree.span(node), target, value, sign[:-1], "local" if tree.language == "python" else "set")


def _kind(head: str) -> Literal["constant", "declare"]:
    return "constant" if re.search(r"\b(?:const|constexpr|readonly|final)\b", head) and "*" not in head else "declare"


@builds("let_declaration let_condition const_item static_item property_declaration variable_declarator")
def _binding(tree: Adapter, node: "Node") -> Form:
    head, values = around(node, "=")
    name = field(node, "pattern", "name") or head[0]
    holder = node.parent if node.type == "variable_declarator" and node.parent else node
    type_ = tree.text(field(holder, "type") or typed(node, "type_annotation"))
    if name.type in ("tuple_struct_pattern", "variable_declaration"):
        name = parts(name)[-1 if name.type[0] == "t" else 0]
    value = tree.optional(values[0] if values else None)
    kind = _kind(tree.text(holder.parent if holder != node else node)[:24])
    binding = F.Assign(tree.span(node), tree.form(name), value, kind=kind, type=type_)
    return F.Block(binding.span, (binding,), gives_last=False)


@builds("declaration field_declaration")
def _declaration(tree: Adapter, node: "Node") -> Form:
    declarators, kind = node.children_by_field_name("declarator"), field(node, "type")
    if not declarators or not kind:
        return anything(tree, node)
    forms = [tree.form(kind)] if kind.type.endswith("_specifier") else []
    for declarator in declarators:
        value, inner = field(declarator, "value") or field(node, "default_value", "value"), declarator
        while inner.type.endswith("_declarator") and inner.type != "function_declarator":
            inner = field(inner, "declarator") or parts(inner)[0]
        if inner.type == "function_declarator":  # `T a(b, c);` makes a variable where b and c are no types
            value, inner = field(inner, "parameters"), parts(inner)[0]
            if (
                not value
                or node.type != "declaration"
                or re.search(r"\w[\s*&]+\w+\s*[,)]|^\((void)?\)", tree.text(value))
            ):
                continue
        head = tree.code[tree.span(node).start : tree.span(inner).start][-200:]
        type_ = tree.text(kind) + "*" * bool(re.search(r"[*&]\s*$", head))
        form = tree.optional(value)
        if value and value.type in ("argument_list", "parameter_list"):
            form = F.Call(tree.span(value), F.Name(tree.span(kind), type_.split("<")[0]), tree.entries(value))
        forms.append(F.Assign(tree.span(node), name_of(tree, inner), form, kind=_kind(head), type=type_))
    return forms[0] if len(forms) == 1 else F.Block(tree.span(node), tuple(forms))


def _parameter(tree: Adapter, node: "Node") -> F.Parameter:
    head, default = around(node, "=")
    text = tree.text(node).split("=")[0].strip(": ")
    before, colon, after = re.sub(r"\[.*\]|::", " ", text).partition(":")
    names = re.findall(r"\w+", before) or [""]
    return F.Parameter(names[-1], after if colon else text, tree.form(default[-1]) if default and head else None)


@builds(
    "function_definition function_declaration function_item method_declaration method_definition "
    "constructor_declaration "
    "local_function_statement init_declaration lambda_expression closure_expression lambda_literal lambda block_literal"
)
def _function(tree: Adapter, node: "Node") -> Form:
    holder = node
    while not field(holder, "parameters") and (
        inner := field(holder, "declarator") or typed(holder, "function_declarator")
    ):
        holder = inner
    listed = field(holder, "parameters") or typed(
        node, "function_value_parameters", "lambda_function_type", "lambda_parameters"
    )
    nodes = parts(listed) or [listed] if listed else [part for part in parts(node) if part.type.endswith("parameter")]
    parameters = (_parameter(tree, part) for part in nodes if tree.text(part).strip("()|") not in ("", "void"))
    named = field(holder, "name") or field(holder, "declarator") or typed(node, "identifier")
    is_lambda = node.type.startswith(("lambda", "closure", "block"))
    name = "" if is_lambda else re.split("::|__(?=[A-Z])", tree.text(named) or "init")[-1]
    body = field(node, "body") or typed(node, *_BODIES)
    if not body and node.type != "lambda_literal":  # whose statements Kotlin's grammar leaves loose
        return Form(tree.span(node))
    inside = tree.form(body) if body else tree.block([part for part in parts(node) if part != listed], node)
    return F.Function(tree.span(node), name, tuple(p for p in parameters if p.name != "self"), inside)


@builds("return_ control_transfer_statement")
def _return(tree: Adapter, node: "Node") -> Form:
    if not tree.text(node).startswith("return"):
        return F.Block(tree.span(node), ())
    return F.Return(tree.span(node), tree.optional(next(iter(parts(node)), None)))


@builds("enumerator_list enum_member_declaration_list")
def _enumeration(tree: Adapter, node: "Node") -> Form:
    """A member without a value is the one before it plus 1."""
    forms: list[Form] = []
    before: Form = F.Constant(tree.span(node), -1)
    for member in parts(node):
        span, name, given = tree.span(member), name_of(tree, parts(member)[0]), field(member, "value")
        value = tree.form(given) if given else F.Operation(span, "+", (before, F.Constant(span, 1)))
        forms.append(F.Assign(span, name, value, kind="constant"))
        before = name
    return F.Block(tree.span(node), tuple(forms), gives_last=False)


@builds("parameter_declaration")
def _argument(tree: Adapter, node: "Node") -> Form:
    """In `T a(f(b));`, which a grammar takes for the declaration of a function."""
    inner = field(node, "declarator")
    if not inner or not tree.text(inner).startswith("("):
        return anything(tree, node)
    return F.Call(tree.span(node), name_of(tree, parts(node)[0]), tree.entries(field(inner, "parameters") or inner))
