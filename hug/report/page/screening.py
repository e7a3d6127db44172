"""The sections on the choice of tracers: part of every report of the full model, and a page of their own."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from hug._typing import Bools, Floats
from hug._wording import counted, keys_by_value
from hug.inference.censoring import with_half_limits
from hug.report.drawing import style
from hug.report.figures import screening as figures
from hug.report.page.frame import Panel, render_page
from hug.report.tables import screening as tables
from hug.results.methods.screening import screening_methods
from hug.results.tracer_tables import PREDICTED, TRACERS, verdicts_table
from hug.runs import folder
from hug.runs.outputs import write_table
from hug.runs.record import Run
from hug.screening import Screening
from hug.screening.analytes import Behaviour
from hug.screening.diagnostics import Diagnostics

PAGE = "screening.html"
SECTIONS = {"screening": "Choice of tracers", "reactions": "Reactions", "mixing-space": "Classical diagnostics"}
_MOST_RANGES = 16
_MOST_REACTIONS_DRAWN, _MOST_REACTIONS_LISTED = 4, 12


def screening_of(run: Run) -> tuple[dict[str, Any], list[Panel]]:
    """What the sections of a run's report need: names for their templates, and figures."""
    if (found := Diagnostics.of_run(run)) is None:
        return {"found": None, "set_aside": ""}, []
    predicted = run.findings.details.get(PREDICTED)
    gained = _by_interest(found, np.array([row["mean_gain"] is not None for row in found.rows]))
    context = _context(found, predicted) | {"set_aside": run.findings.diagnostics["screening"]["text"]}
    context |= {"gained": gained, "listed": gained[:_MOST_REACTIONS_LISTED]}
    drawn = () if predicted is None else _reaction_panels(found, predicted, gained[:_MOST_REACTIONS_DRAWN])
    return context, [*_panels(found), *drawn]


def write_screening(screening: Screening, directory: Path) -> None:
    """Write the page, its figures and tracers.csv, in place of earlier ones."""
    samples, found = screening.samples, Diagnostics.of(screening)
    context = _context(found, None) | {
        "set_aside": screening.summary,
        "are_averages": False,
        "warnings": screening.warnings + samples.warnings,
        "samples": samples,
        "methods": screening_methods(samples.tracers, screening.rows, has_space=found.space is not None),
        "n_samples": len(samples.ids),
        "left_out": keys_by_value(samples.left_out),
    }
    heading = f"{found.used.sum()} of {counted(len(found.used), 'tracer')} chosen"
    subject = " · ".join(filter(None, ("Hug screening", samples.origin, counted(len(samples.ids), "sample"))))
    markers = [
        {"outline": style.marker_outline(style.marker_of(at)), "markerfacecolor": style.colour_of(at)}
        | {"markeredgecolor": style.INK}
        for at in range(len(found.sources))
    ]
    sections = {"screened": "Result", **SECTIONS, "input": "What was read", "methods": "Methods"}
    page = render_page(heading, subject, sections, _panels(found), context, markers=markers)
    with folder.publishing(directory, folder.is_of_report) as draft:
        (draft / folder.FIGURES).mkdir()
        for name, drawing in page.figures.items():
            (draft / folder.FIGURES / f"{name}.svg").write_bytes(drawing.encode())
        (draft / PAGE).write_bytes(page.html.encode())
        write_table(draft / TRACERS, verdicts_table(screening.rows), is_ascii=False)


def _context(found: Diagnostics, predicted: Floats | None) -> dict[str, Any]:
    dimensions = found.space and figures.dimensions_of(found, found.space)
    names = {"found": found, "predicted": predicted, "dimensions": dimensions}
    return names | {"screening": tables, "most_ranges": _MOST_RANGES}


def _panels(found: Diagnostics) -> Iterator[Panel]:
    if space := found.space:
        description, plot = "The samples and end-members in principal components", figures.plot_mixing_space
        yield Panel("space", "mixing-space", description, (style.WIDE[0], 5.2), partial(plot, found, space))
        yield Panel("eigenvalues", "eigenvalues", "Eigenvalues", style.LOW, partial(figures.plot_eigenvalues, space))
        size = (style.WIDE[0], 0.6 + 0.75 * len(figures.dimensions_of(found, space)))
        plot = figures.plot_residuals
        yield Panel("residuals", "residuals", "Residuals by dimension", size, partial(plot, found, space))
    is_shown = ~np.isnan(found.means).all(axis=0) & ~np.isnan(with_half_limits(found.samples)).all(axis=0)
    for name, chosen in (("used", found.used), ("set-aside", ~found.used)):
        if len(tracers := np.sort(_by_interest(found, is_shown & chosen)[:_MOST_RANGES])):
            size = (style.COLUMN[0], 0.6 + 0.2 * len(tracers) + 0.09 * len(found.waters))
            description = "Each tracer's range in the samples against the end-members"
            yield Panel("ranges", f"ranges-{name}", description, size, partial(figures.plot_ranges, found, tracers))


def _reaction_panels(found: Diagnostics, predicted: Floats, tracers: list[int]) -> Iterator[Panel]:
    measured, places = with_half_limits(found.samples), np.cumsum(~found.used) - 1
    for number, tracer in enumerate(tracers, 1):
        label = found.samples.labels[tracer]
        plot = partial(figures.plot_reaction, label, measured[:, tracer], predicted[:, :, places[tracer]])
        yield Panel("reactions", f"reaction-{number}", f"Measured against predicted {label}", style.SMALL, plot)


def _by_interest(found: Diagnostics, tracers: Bools) -> list[int]:
    """Major solutes come first, then nutrients, and trace elements last."""
    order = {Behaviour.REACTIVE: 1, Behaviour.TRACE: 2}
    return sorted(np.flatnonzero(tracers).tolist(), key=lambda tracer: order.get(found.rows[tracer]["behaviour"], 0))
