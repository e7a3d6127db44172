"""The mixing diagram before a fit, in the style of the report."""

from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from markupsafe import Markup

from hug._typing import Bools, Floats
from hug.inference.censoring import with_half_limits
from hug.report.derived.mixing_region import mixing_region, outline
from hug.report.drawing import style, svg
from hug.report.drawing.axes import fill, label_axes, legend_below
from hug.report.drawing.dots import draw_samples, frame_around, pinned
from hug.report.drawing.hints import MOST_HINTS, Hints
from hug.report.drawing.labels import Labels
from hug.report.text import short_names, shortened
from hug.screening import Screening

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_NAMED = 5 * MOST_HINTS
_MOST_COMPONENTS = 4
_SIZE = 5.6, 3.7


class Axis(NamedTuple):
    label: str
    samples: Floats
    censored: Bools
    end_members: Floats
    sds: Floats
    tracer: int | None


class Diagram(NamedTuple):
    axes: dict[str, str]
    """The label of each that can be chosen."""
    x: str
    y: str
    svg: Markup


def diagram_of(screening: Screening, x: str, y: str, columns: list[str]) -> Diagram | None:
    """None without two axes. A sample is named by its id, and by its cells in `columns`."""
    if len(axes := _axes_of(screening)) < 2:
        return None
    x = x if x in axes else next(name for name in axes if name != y)
    y = y if y in axes else next(name for name in axes if name != x)
    samples = screening.samples
    cells = [samples.ids, *(each.cells for each in samples.descriptors if each.name in columns)]
    names = [", ".join(dict.fromkeys(filter(None, row))) for row in zip(*cells, strict=True)]
    with svg.report_settings():
        drawing = svg.render(partial(_plot, screening, axes[x], axes[y], names), _SIZE)
    return Diagram({name: axis.label for name, axis in axes.items()}, x, y, Markup(svg.inlined(drawing, "diagram")))


def _axes_of(screening: Screening) -> dict[str, Axis]:
    samples, given, axes = screening.samples, screening.end_members, {}
    means, sds, values = given.typical_means, given.typical_sds, with_half_limits(samples)
    if space := screening.space:
        scores = np.full((len(values), len(space.tracers)), np.nan)
        scores[space.rows] = space.scores
        uncensored, waters = np.zeros(len(values), dtype=bool), space.project(means)
        for k, share in enumerate(space.shares[:_MOST_COMPONENTS]):
            label = f"PC{k + 1} ({share:.0%} of variance)"
            axes[f"component {k + 1}"] = Axis(label, scores[:, k], uncensored, waters[:, k], 0 * waters[:, k], None)
    for k in np.argsort(~screening.used, kind="stable").tolist():
        cells = values[:, k], samples.censored[:, k], means[:, k], sds[:, k]
        axes[f"tracer {samples.tracers[k]}"] = Axis(samples.labels[k], *cells, k)
    return axes


def _plot(screening: Screening, x: Axis, y: Axis, names: list[str], *, ax: "Axes") -> None:
    points, waters = np.column_stack([x.samples, y.samples]), np.column_stack([x.end_members, y.end_members])
    rows, shown = (np.flatnonzero(np.isfinite(each).all(axis=1)) for each in (points, waters))
    ax.spines[["top", "right"]].set_visible(False)
    if not len(rows):
        ax.text(0.5, 0.5, "No sample has both.", ha="center", transform=ax.transAxes)
        return
    points, censored = points[rows], np.column_stack([x.censored, y.censored])[rows]
    frame = frame_around(np.vstack([np.quantile(points, (0.01, 0.99), axis=0), waters[shown]]), points, reach=2)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])
    draw_samples(ax, points, frame, np.zeros(len(rows), dtype=bool), censored)
    for first in range(0, min(len(rows), MOST_NAMED), MOST_HINTS):
        part = slice(first, first + MOST_HINTS)
        Hints(ax, pinned(points[part], frame)[0], [names[row] for row in rows[part]], 3.5)

    region = _region(screening, x, y, waters[shown], screening.end_members.typical_means[shown])
    if len(shown) > 1:
        fill(ax, region, color="#dcebf3", alpha=0.55, linewidth=0, zorder=0)
        ax.plot(*region.T, color=style.SOFT, linewidth=0.7, zorder=2.5, label="Mixtures of the end-members")
    labels, water_names = Labels(ax, points, region), short_names(screening.end_members.names, 24)
    for water in shown.tolist():
        colour, sds = style.colour_of(water), np.nan_to_num([x.sds[water], y.sds[water]])
        ax.errorbar(x.end_members[water], y.end_members[water], sds[1], sds[0], color=colour, linewidth=0.9, zorder=4)
        ax.plot(*waters[water], marker=style.marker_of(water), ms=8, mfc=colour, mec=style.INK, mew=0.6, zorder=5)
        labels.add(water_names[water], waters[water], edge=colour, fontweight="bold")
    label_axes(ax, shortened(x.label, 50), shortened(y.label, 40))
    legend_below(ax)


def _region(screening: Screening, x: Axis, y: Axis, corners: Floats, means: Floats) -> Floats:
    if len(corners) < 2:
        return np.zeros((2, 2))
    if x.tracer is None or y.tracer is None:
        return outline(corners)
    carrier, pair = screening.table.carrier, [x.tracer, y.tracer]
    carriers = carrier[pair][carrier[pair] >= 0]
    return mixing_region(means, carrier, pair) if (means[:, carriers] > 0).all() else outline(corners)
