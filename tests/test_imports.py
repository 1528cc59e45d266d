"""Imports run one way, and the verifier shares no code with the search."""

import ast
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

import meetpass

ROOT = Path(__file__).parent.parent
LAYERS = {
    "search": 1,
    "solving": 2,
    "line": 3,
    "network": 4,
    "decision": 5,
    "passengers": 6,
    "formats": 7,
    "exchange": 8,
    "dispatch": 8,
    "cli": 9,
}
QT = ("PySide6", "shiboken6", "pyqtgraph", "meetpass_gui", "gui")
SOURCES = sorted((ROOT / "meetpass").rglob("*.py"))


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level or "gui" in path.parts, f"{path} has a relative import"
            module = (node.module or "").removeprefix("cython.cimports.")
            yield from (f"{'.' * node.level}{module}.{alias.name}" for alias in node.names)


def layer_of(name):
    """The modules directly in `meetpass/` are below all packages."""
    return LAYERS.get(name.split(".")[1], 0)


def test_every_package_has_its_layer():
    packages = {path.parent.name for path in (ROOT / "meetpass").glob("*/__init__.py")}
    assert packages == LAYERS.keys()


def test_the_library_imports_only_downwards_and_never_qt():
    for path in SOURCES:
        name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        is_front = name in ("meetpass.__init__", "meetpass.__main__", "meetpass.api")
        for imported in imports_of(path):
            assert imported.split(".")[0] not in QT, name
            if imported.startswith("meetpass.") and not is_front:
                assert layer_of(imported) <= layer_of(name), f"{name} imports {imported}"


def test_the_application_leaves_the_search_and_the_command_line_alone():
    for path in (ROOT / "gui").rglob("*.py"):
        for imported in imports_of(path):
            assert not imported.startswith(("meetpass.search", "meetpass.cli", "gui.")), path


def test_the_verifier_reaches_no_code_of_the_search():
    reached, waiting = set(), ["meetpass.line.verify"]
    while waiting:
        name = waiting.pop()
        path = ROOT.joinpath(*name.split(".")).with_suffix(".py")
        if name not in reached and path.exists():
            reached.add(name)
            waiting += [n for full in imports_of(path) for n in (full, full.rpartition(".")[0])]
    assert "meetpass.line.conflicts" in reached
    assert not [name for name in reached if "search" in name or "translation" in name]


def test_the_command_line_loads_no_qt():
    code = "import sys, meetpass.cli; sys.exit('PySide6' in sys.modules)"
    assert subprocess.call([sys.executable, "-c", code]) == 0


@pytest.mark.parametrize(
    "part", ["schedule", "occupancy", "lookahead", "tree", "dispatcher", "beam"]
)
def test_the_kernel_in_use_is_compiled(part):
    assert sys.modules[f"meetpass.search.kernel.{part}"].__file__.endswith(
        tuple(EXTENSION_SUFFIXES)
    )


def test_the_public_names_are_the_documented_ones():
    manual = (ROOT / "docs/python-api.md").read_text(encoding="utf-8")
    assert [name for name in meetpass.__all__ if f"`{name}" not in manual] == []
