"""Puts measured tables into the pages that state them."""

import re
from pathlib import Path

from hug import HugError


def paste(page: Path, name: str, text: str) -> None:
    """Replace what stands between <!-- name --> and <!-- end -->."""
    block = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    content, found = block.subn(lambda match: f"{match[1]}{text}\n{match[2]}", page.read_text(encoding="utf-8"))
    if not found:
        raise HugError(f"{page} has no block from <!-- {name} --> to <!-- end -->. Add one.")
    page.write_text(content, encoding="utf-8")
