"""The forms of tree-sitter's expressions."""

import re
from typing import TYPE_CHECKING

from . import forms as F
from .adapter import Adapter, Builders, field, name_of, parts, typed
from .forms import Entry, Form

if TYPE_CHECKING:
    from tree_sitter import Node

_NUMBER = re.compile(r"(-?)(0[xX][0-9a-fA-F]{1,16}|0[bB][01]{1,64}|\d{1,20})(?:\.0*f?|[uUlL]{0,3}|[iu](?:\d+|size))")
_OPERATORS = {"and": "&&", "not": "!", "//": "/", "shl": "<<", "shr": ">>", "until": "..<"}
builds = Builders()


@builds("number_literal integer integer_literal hex_literal bin_literal")
def _number(tree: Adapter, node: "Node") -> Form:
    if not (match := _NUMBER.fullmatch(re.sub("[_']", "", tree.text(node)))):
        return Form(tree.span(node))
    base = 8 if re.fullmatch("0[0-7]+", match[2]) else 10 if match[2].isdigit() else 0
    return F.Constant(tree.span(node), int(match[1] + match[2], base))


@builds("string string_literal char_literal character_literal line_string_literal")
def _string(tree: Adapter, node: "Node") -> Form:
    return F.Constant(tree.span(node), re.sub(r"""^[@\w]*["']|["']\w*$""", "", tree.text(node)))


@builds(
    "translation_unit source_file compilation_unit module block compound_statement statements function_body "
    "expression_ annotated_lambda "
    "parenthesized_ unsafe_block try_expression await_ at_expression else_clause condition_clause global_statement "
    "directly_assignable_expression collection_element expression_element spread_element list_splat checked_ "
    "arrow_expression_clause literal constant_pattern match_pattern switch_pattern case_pattern dotted_name"
)
def _sequence(tree: Adapter, node: "Node") -> Form:
    forms = tree.block([child for child in node.named_children if child.type != "try_operator"], node).forms
    return forms[0] if len(forms) == 1 else F.Block(tree.span(node), forms)


@builds("cast_expression type_cast_expression as_expression generic_function declaration_expression")
def _uncast(tree: Adapter, node: "Node") -> Form:
    return tree.form(field(node, "value", "expr", "left", "function") or field(node, "name") or parts(node)[0])


@builds("pattern")
def _pattern(tree: Adapter, node: "Node") -> Form:
    return _sequence(tree, node) if tree.text(node)[:1] != "." else name_of(tree, node)


@builds("field_expression member_access_expression attribute navigation_expression conditional_access_expression")
def _member(tree: Adapter, node: "Node") -> Form:
    owner, last = tree.form(parts(node)[0]), parts(node)[-1]
    return F.Index(tree.span(node), owner, re.sub(r"^[.?\s]+|<.*", "", tree.text(last)))


@builds("subscript_expression index_expression subscript element_access_expression")
def _index(tree: Adapter, node: "Node") -> Form:
    owner, key = parts(node)[0], parts(node)[-1]
    form = tree.entries(key)[0].value if key.type.endswith("argument_list") else tree.form(key)
    return F.Index(tree.span(node), tree.form(owner), form)


@builds(
    "binary_expression binary_operator boolean_operator comparison_operator additive_expression "
    "multiplicative_expression "
    "bitwise_operation equality_expression comparison_expression conjunction_expression disjunction_expression "
    "infix_expression range_expression nil_coalescing_expression"
)
def _binary(tree: Adapter, node: "Node") -> Form:
    left, right = node.children[0], node.children[-1]
    operator = tree.code[tree.span(left).end : tree.span(right).start].strip()
    if operator == "..":
        operator = "..." if tree.language == "kotlin" else "..<"
    operator = {"or": "|" if tree.language == "kotlin" else "||"}.get(operator) or _OPERATORS.get(operator, operator)
    return F.Operation(tree.span(node), operator, (tree.form(left), tree.form(right)))


@builds(
    "unary_expression unary_operator not_operator pointer_expression reference_expression update_expression "
    "prefix_expression postfix_expression prefix_unary_expression postfix_unary_expression"
)
def _unary(tree: Adapter, node: "Node") -> Form:
    (operand, *_), text = [part for part in parts(node) if part.type != "bang"], tree.text(node)
    leads = operand.start_byte > node.start_byte
    operator = tree.text(node.children[0 if leads else -1])
    if operator == ".":
        inner = tree.form(operand)
        return F.Name(tree.span(node), text) if isinstance(inner, F.Name) else inner
    if operator in ("*", "+") or (operator in ("!", "!!", "?") and not leads):
        return tree.form(operand)
    return F.Operation(tree.span(node), _OPERATORS.get(operator, operator), (tree.form(operand),))


@builds("conditional_expression ternary_expression")
def _conditional(tree: Adapter, node: "Node") -> Form:
    first, second, third = (tree.form(part) for part in node.children if part.is_named or part.type == "nil")
    test, then = (second, first) if tree.language == "python" else (first, second)
    return F.Choice(tree.span(node), test, then, third)


@builds("call_expression call invocation_expression constructor_expression")
def _call(tree: Adapter, node: "Node") -> Form:
    function, *rest = parts(node)
    rest = [inner for part in rest for inner in (parts(part) if part.type.endswith("_suffix") else [part])]
    entries = [
        e for part in rest for e in (tree.entries(part) if "argument" in part.type else [Entry(None, tree.form(part))])
    ]
    if tree.text(rest[0])[:1] == "[":
        return F.Index(tree.span(node), tree.form(function), entries[0].value)
    return F.Call(tree.span(node), tree.form(function), tuple(entries))


@builds("message_expression")
def _message(tree: Adapter, node: "Node") -> Form:
    receiver, *rest = parts(node)
    labels, entries, label = node.children_by_field_name("method"), [], None
    for part in rest:
        entries += [] if part in labels else [Entry(label, tree.form(part))]
        label = tree.text(part) if part in labels else None
    return F.Call(tree.span(node), F.Index(tree.span(node), tree.form(receiver), tree.text(labels[0])), tuple(entries))


@builds(
    "initializer_list initializer_expression array_expression array_literal list tuple tuple_expression set dictionary "
    "expression_list pattern_list tuple_pattern collection_expression dictionary_literal field_initializer_list"
)
def _items(tree: Adapter, node: "Node") -> Form:
    entries = tree.entries(node)
    if node.type == "tuple_expression" and len(entries) == 1:
        return entries[0].value
    if (node.type, tree.language) == ("dictionary_literal", "swift"):
        entries = tuple(Entry(key.value, value.value) for key, value in zip(entries[::2], entries[1::2], strict=True))
    if base := typed(node, "base_field_initializer"):
        return F.Items(tree.span(node), entries[:-1], tree.form(parts(base)[0]))
    return F.Items(tree.span(node), () if field(node, "length") else entries)


@builds(
    "compound_literal_expression struct_expression new_expression object_creation_expression array_creation_expression "
    "implicit_object_creation_expression implicit_array_creation_expression stackalloc_expression "
    "implicit_stackalloc_expression"
)
def _creation(tree: Adapter, node: "Node") -> Form:
    span, type_ = tree.span(node), tree.text(field(node, "type", "name"))
    arguments = typed(node, "argument_list")
    base = F.Call(span, F.Name(span, type_ or "new"), tree.entries(arguments)) if arguments else None
    listed = typed(node, "initializer_list", "initializer_expression", "field_initializer_list")
    items = tree.form(listed) if listed else None
    return (
        F.Items(span, items.entries, base or items.base, type_)
        if isinstance(items, F.Items)
        else F.Items(span, (), base, type_)
    )


builds("qualified_identifier scoped_identifier template_function generic_name template_method user_type")(name_of)


@builds("comma_expression")
def _commas(tree: Adapter, node: "Node") -> Form:
    entries, rest = [], node
    while rest.type == node.type:
        first, rest = parts(rest)
        entries.append(Entry(None, tree.form(first)))
    return F.Items(tree.span(node), (*entries, Entry(None, tree.form(rest))))
