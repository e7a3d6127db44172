"""Imports run one way. Those inside functions, and those for type checking only, count too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import hug

ROOT = Path(hug.__file__).parent
FILES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.rglob("*.py")
}


def imports_of(module):
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in FILES else node.module for name in names}
    return found & FILES.keys()


def imports_between_folders():
    folders = {}
    for module in FILES.keys() - {"hug"}:
        own = module.split(".")[1]
        folders.setdefault(own, set()).update({f"{name}.".split(".")[1] for name in imports_of(module)} - {own})
    return folders


def test_no_circle_of_modules():
    assert set(TopologicalSorter({module: imports_of(module) for module in FILES}).static_order()) == FILES.keys()


def test_no_circle_of_folders():
    order = list(TopologicalSorter(imports_between_folders()).static_order())
    assert order.index("tables") < order.index("inference") < order.index("runs") < order.index("cli")


def test_neither_model_imports_the_other():
    folders = imports_between_folders()
    assert "planar" not in folders["full"]
    assert "full" not in folders["planar"]


def test_each_step_of_the_full_model_imports_only_earlier_ones():
    steps = ["inputs", "fitting", "counting", "sources", "balance", "unmixing", "wording", "measured"]
    assert {path.parent.name for path in ROOT.glob("full/*/*.py")} == set(steps)
    for at, step in enumerate(steps):
        used = set().union(*(imports_of(module) for module in FILES if module.startswith(f"hug.full.{step}.")))
        assert not {name.split(".")[2] for name in used if name.startswith("hug.full.")} & set(steps[at + 1 :])
