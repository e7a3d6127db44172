"""The report of a run: its sections, and its files."""

from os import PathLike
from pathlib import Path
from typing import Any

from hug._version import __version__
from hug._wording import counted, keys_by_value
from hug.full.unmixing.apart import runs_apart
from hug.report import tables
from hug.report.derived.confidence import pointed_sources, standing_of
from hug.report.derived.design import design_of, groups_with_own, has_own_end_members
from hug.report.derived.end_members import end_members_of
from hug.report.derived.quantities import carriers_of
from hug.report.derived.reference import Reference, with_reference
from hug.report.drawing.style import marker_outline, source_style
from hug.report.figures.composition import MOST_COLUMNS
from hug.report.page import apart, screening
from hug.report.page.frame import Page, render_page
from hug.report.page.panels import panels_of
from hug.runs import folder
from hug.runs.readable_settings import readable_settings
from hug.runs.record import Run
from hug.screening.narrowing import narrowed_run

SECTIONS = {
    "answer": "Result",
    "rival": "Other solutions",
    "end-members": "End-members",
    "reference": "Reference end-members",
    "mixing": "Mixing diagrams",
    "profiles": "Profiles",
    "piper": "Piper diagram",
    "proportions": "Proportions",
    "map": "Map",
    "means": "Mean proportions",
    "fit": "Fit",
    **screening.SECTIONS,
    "evidence": "Number of sources",
    "patterns": "Saved patterns",
    "input": "What was read",
    "methods": "Methods",
    "repeat": "Settings",
}


def write_report(run: Run, directory: str | PathLike[str], reference: Reference = None) -> Path:
    """Write ``report.html`` and ``figures/*.svg`` in `directory`, in place of an earlier report, and return the page.

    `reference` holds waters to compare the sources with: a file, or their names and values. By default they are the
    ones that the run was started with, if any.
    """
    run, directory = with_reference(run, reference), Path(directory)
    folder.create(directory)
    page = _page_of(run)

    def write(draft: Path) -> None:
        (draft / folder.FIGURES).mkdir()
        for name, drawing in page.figures.items():
            (draft / folder.FIGURES / f"{name}.svg").write_bytes(drawing.encode())
        (draft / folder.REPORT).write_bytes(page.html.encode())

    folder.replace_report(directory, write)
    return directory / folder.REPORT


def _page_of(whole: Run) -> Page:
    run = narrowed_run(whole)
    samples, findings, standing, given = run.samples, run.findings, standing_of(run), end_members_of(run)
    (n_samples, n_tracers), tracers = samples.values.shape, samples.tracers
    context = {
        "run": run,
        "samples": samples,
        "findings": findings,
        "tables": tables,
        "n_samples": n_samples,
        "n_tracers": n_tracers,
        "n_sources": len(findings.names),
        "n_strays": findings.unexplained.sum(),
        "planar": run.model == "planar",
        "unsupported": standing.level == "unsupported",
        "warnings": list(dict.fromkeys(findings.warnings + samples.warnings)),
        "left_out": keys_by_value(samples.left_out),
        "pointed": [findings.names[source] for source in pointed_sources(run)],
        "given": given if any(water.source is None or not water.is_exact for water in given) else [],
        "design": design_of(run),
        "are_averages": has_own_end_members(run),
        "groups_with_own": groups_with_own(run),
        "candidates": findings.diagnostics.get("candidates"),
        "carried": {tracers[k]: tracers[carrier] for k, carrier in enumerate(carriers_of(run)) if carrier >= 0},
        "most_columns": MOST_COLUMNS,
        "settings": readable_settings(run),
        "methods": whole.methods,
        "version": __version__,
    }
    size = f"{counted(n_samples, 'sample')}, {counted(n_tracers, 'tracer')}"
    subject = " · ".join(filter(None, ("Hug report", samples.origin, size, f"{run.model} model")))
    if runs := runs_apart(whole):
        (of_groups, panels), heading = apart.parts_of(whole, runs), f"The sources of each {run.settings['by']}"
        markers = _markers(max(runs.values(), key=lambda own: len(own.findings.names)))
        return render_page(heading, subject, apart.SECTIONS, panels, context | of_groups, markers=markers)
    of_screening, further_panels = screening.screening_of(whole)
    context, panels = context | of_screening, [*panels_of(whole), *further_panels]
    return render_page(
        standing.headline, subject, SECTIONS, panels, context, level=standing.level, markers=_markers(run)
    )


def _markers(run: Run) -> list[dict[str, Any]]:
    styles = [source_style(run, source) for source in range(len(run.findings.names))]
    return [style | {"outline": marker_outline(style["marker"])} for style in styles]
