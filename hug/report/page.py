"""The report: one page that works offline, and its figures as files."""

from collections import defaultdict
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from hug._version import __version__
from hug._wording import counted, keys_by_value
from hug.report import answers, composition, svg, tables, water_tables
from hug.report.gallery import Panel, panels_of
from hug.report.reference import Reference, with_reference
from hug.report.standing import pointed_sources, spread_name, standing_of
from hug.report.style import marker_outline, source_style
from hug.report.text import printable
from hug.report.views import carriers_of
from hug.report.waters import given_waters
from hug.runs import folder
from hug.runs.record import Run


def write_report(run: Run, directory: str | PathLike[str], reference: Reference = None) -> Path:
    """Write ``report.html`` and ``figures/*.svg`` in `directory`, in place of an earlier report, and return the page.

    `reference` holds waters to compare the sources with: a file, or their names and values. By default they are the
    ones that the run was started with, if any.
    """
    run, directory = with_reference(run, reference), Path(directory)
    folder.create(directory)
    with svg.report_settings():
        drawings = {panel: svg.render(panel.plot, panel.size) for panel in panels_of(run)}
    page = _page(run, drawings)

    def write(draft: Path) -> None:
        (draft / folder.FIGURES).mkdir()
        for panel, drawing in drawings.items():
            (draft / folder.FIGURES / f"{panel.name}.svg").write_bytes(drawing.encode())
        (draft / folder.REPORT).write_bytes(page.encode())

    folder.replace_report(directory, write)
    return directory / folder.REPORT


def _page(run: Run, drawings: dict[Panel, str]) -> str:
    figures: dict[str, list[tuple[Panel, Markup]]] = defaultdict(list)
    for place, (panel, drawing) in enumerate(drawings.items()):
        figures[panel.group].append((panel, Markup(svg.inlined(drawing, f"f{place}"))))
    styles = [source_style(run, source) for source in range(len(run.findings.names))]
    tracers, given = run.samples.tracers, given_waters(run)
    context: dict[str, Any] = {
        "run": run,
        "samples": run.samples,
        "findings": run.findings,
        "standing": standing_of(run),
        "spread_name": spread_name(run),
        "warnings": list(dict.fromkeys(run.findings.warnings + run.samples.warnings)),
        "figures": figures,
        "markers": [style | {"outline": marker_outline(style["marker"])} for style in styles],
        "left_out": keys_by_value(run.samples.left_out),
        "pointed": {run.findings.names[source]: water for source, water in pointed_sources(run).items()},
        "given": given if any(water.source is None or not water.is_exact for water in given) else [],
        "carried": {tracers[k]: tracers[carrier] for k, carrier in enumerate(carriers_of(run)) if carrier >= 0},
        "answers": answers,
        "tables": tables,
        "water_tables": water_tables,
        "counted": counted,
        "most_columns": composition.MOST_COLUMNS,
        "version": __version__,
    }
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: files("hug.report").joinpath(name).read_text(encoding="utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        lstrip_blocks=True,
        optimized=False,  # a template that is used once does not repay it
    )
    return printable(environment.get_template("page.html").render(context))
