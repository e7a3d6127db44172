import re
from pathlib import Path

import hug.tables

STEPS = ["agencies", "chemistry", "files", "grid", "table", "samples", "waters"]


def test_each_step_imports_only_earlier_ones():
    for place, step in enumerate(STEPS):
        modules = list((Path(hug.tables.__file__).parent / step).rglob("*.py"))
        imported = {name for module in modules for name in re.findall(r"hug\.tables\.(\w+)", module.read_text("utf-8"))}
        assert modules
        assert not imported & set(STEPS[place + 1 :]), step
