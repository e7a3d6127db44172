"""The report: one page that works offline."""

from __future__ import annotations

import html
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from hug._typing import Floats

if TYPE_CHECKING:
    from hug.runs import Run


def write_report(
    run: Run, directory: str | os.PathLike[str], reference: tuple[Sequence[str], Floats] | None = None
) -> Path:
    """Write ``report.html`` in `directory`, and return its path."""
    page = Path(directory) / "report.html"
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(f"<!doctype html><p>{html.escape(run.findings.verdict)}</p>", encoding="utf-8")
    return page
