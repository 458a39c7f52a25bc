"""What the import contracts in pyproject.toml cannot say about the source."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

pytestmark = pytest.mark.host
ROOT = Path(__file__).parent.parent
SOURCES = {
    file.relative_to(ROOT).as_posix(): ast.parse(file.read_text(encoding="utf-8"))
    for folder in ("playground", "widgets/playground_widgets")
    for file in (ROOT / folder).rglob("*.py")
}
OTHER_LIBRARIES = {"_replace", "_repr_html_", "_still", "_Pointer", "_device", "_exit", "_reply_subshell_for"}
LOADED_LATE = {
    # These import PyOpenGL or pyobjc.
    "playground.drivers.gles",
    "playground.drivers.native.macos",
    "playground.drivers.native.windows",
    # These keep `import playground` light.
    "playground.code.pasted",
    "playground.sources.images",
    "playground.sources.reading",
    "playground.export.program",
    "playground.running.worker",
}


def imports(name, node):
    package = ".".join(name.split("/")[:-1]).removeprefix("widgets.")
    for each in ast.walk(node):
        if isinstance(each, ast.ImportFrom):
            module = resolve_name("." * each.level + (each.module or ""), package)
            yield from ((module, alias.name) for alias in each.names)
        elif isinstance(each, ast.Import):
            yield from ((alias.name, "") for alias in each.names)


def is_private(name):
    return name.startswith("_") and not name.endswith("_")


def test_no_module_uses_the_private_names_of_another():
    found = []
    for name, tree in SOURCES.items():
        nodes = list(ast.walk(tree))
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        own |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        members = [(ast.unparse(node.value), node.attr) for node in nodes if isinstance(node, ast.Attribute)]
        own |= {member for owner, member in members if owner in ("self", "super()")}
        found += [(name, member) for _, member in members if is_private(member) and member not in own | OTHER_LIBRARIES]
        found += [(name, member) for _, member in imports(name, tree) if is_private(member)]
    assert found == []


def test_an_import_inside_a_function_is_never_a_way_round_the_layers():
    late = {
        module if module in LOADED_LATE else f"{module}.{member}"
        for name, tree in SOURCES.items()
        for function in ast.walk(tree)
        if isinstance(function, ast.FunctionDef)
        for module, member in imports(name, function)
        if module.startswith("playground")
    }
    assert late == LOADED_LATE


def test_the_widgets_use_only_the_public_names_and_the_presentation_package():
    import playground

    used = {pair for name, tree in SOURCES.items() if name.startswith("widgets") for pair in imports(name, tree)}
    assert [
        (module, member)
        for module, member in used
        if module.split(".")[0] == "playground"
        and not module.startswith("playground.present")
        and (module != "playground" or member not in ("", "present", *playground.__all__))
    ] == []
