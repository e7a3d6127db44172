"""The figures of Reype et al. (2022), from a planar run's saved patterns."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, PowerNorm, to_rgba
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from hug._typing import Floats, Ints
from hug.errors import HugError
from hug.report.derived.mixing_region import outline
from hug.report.derived.quantities import with_limits
from hug.report.derived.reference import Reference, waters_of, with_reference
from hug.report.derived.tracer_pairs import Pair, Tracer, pair_of, planes_of, telling_pairs
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_below, stamp
from hug.report.drawing.dots import draw_cells
from hug.report.drawing.labels import Labels
from hug.report.figures.mixing import draw_waters
from hug.report.text import short_names
from hug.runs.record import Run

Statistic = Literal["area", "unexplained", "count", "close_pairs"]
STATISTICS: dict[Statistic, str] = {
    "area": "Area mismatch",
    "unexplained": "Fraction of samples outside",
    "count": "Sources in the pattern",
    "close_pairs": "Close pairs",
}
MOST_PLANES = 10

_MOST_LINES = 45
_MOST_VERTICES = 250
_MOST_MERGES = 200
_SHADES = LinearSegmentedColormap.from_list("visits", ["white", "#b4bac1", "#333940"])


def plot_cumulative_means(
    run: Run, statistic: Statistic = "area", tracers: Sequence[Tracer] | None = None, *, ax: Axes | None = None
) -> Axes:
    """The running mean of a statistic over the kept patterns: the paper's g, n_e, n or n_r.

    There is a line for each plane, averaged over the chains; or, in the plane of two `tracers`, a line for each chain.
    """
    means = _details(run, "cumulative means")["cumulative_means"]
    if statistic not in STATISTICS:
        raise HugError(f"There is no statistic {statistic!r}. Choose among {', '.join(STATISTICS)}.")
    means = means[..., list(STATISTICS).index(statistic)]
    if tracers is not None:
        series = means[:, :, _plane_index(run, pair_of(run, tracers))]
        names = {chain: f"chain {chain + 1}" for chain in range(min(len(series), MOST_PLANES))}
    elif means.shape[2] > 1 and (means == means[..., :1]).all():
        series, names = means.mean(axis=0).T[:1], {0: "all planes"}
    else:
        series, short = means.mean(axis=0).T, short_names(run.samples.tracers, 9)
        names = {_plane_index(run, (x, y)): f"{short[x]} : {short[y]}" for x, y in telling_pairs(run, MOST_PLANES)}
    ax = axes_or_new(ax)
    _draw_series(ax, series, names)
    label_axes(ax, "Kept patterns in the mean", STATISTICS[statistic])
    return ax


def plot_level_sets(
    run: Run, tracers: Sequence[Tracer] | None = None, *, reference: Reference = None, ax: Axes | None = None
) -> Axes:
    """The share of patterns with a source in each cell of a plane, with the clusters' medians and centres."""
    details = _details(run, "level sets")
    run = with_reference(run, reference)
    x, y = pair_of(run, tracers)
    pair, plane = [x, y], _plane_index(run, (x, y))
    visits = details["level_sets"][plane].T if planes_of(run)[plane] == (x, y) else details["level_sets"][plane]
    window = np.array([details["window_low"][pair], details["window_high"][pair]])
    frame = window + 0.04 * (window - window[::-1])
    ax = axes_or_new(ax)
    image = draw_cells(ax, visits, window, cmap=_SHADES, norm=PowerNorm(0.5, vmin=0))
    scale = ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.04, 1)), ticks=MaxNLocator(4, steps=[1, 2, 5, 10]))
    scale.set_label("Fraction of patterns", fontsize="small")
    scale.ax.tick_params(labelsize="small")

    points = with_limits(run, pair)
    hull = outline(points[np.isfinite(points).all(axis=1)])
    ax.plot(*hull.T, color=style.INK, linewidth=0.6, linestyle="--", label="Samples' hull")
    medians, centres = run.findings.sources[:, pair], details["cluster_centres"][:, pair]
    labels = Labels(ax, centres, hull)
    for source, name in enumerate(style.source_names(run)):
        # Hollow, so that the cells beneath stay visible.
        for colour, width in (("white", 2.8), (style.colour_of(source), 1.4)):
            ax.plot(*medians[source], style.marker_of(source), ms=10, mfc="none", mec=colour, mew=width, zorder=5)
        tether = np.transpose([centres[source], medians[source]])
        ax.plot(*tether, ".-", color=style.colour_of(source), markevery=[0], markersize=7, linewidth=0.7, zorder=5)
        labels.add(name, medians[source], **style.name_style(run, source))
    ax.plot([], [], "o", color=style.INK, markerfacecolor="none", label="Median")
    ax.plot([], [], ".", color=style.INK, label="Centre")
    draw_waters(ax, run, waters_of(run)[1][:, pair], frame, labels)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1])
    label_axes(ax, style.axis_label(run, x), style.axis_label(run, y))
    legend_below(ax)
    return stamp(ax, run)


def plot_dendrogram(run: Run, *, ax: Axes | None = None) -> Axes:
    """Ward's tree of the saved sources, cut into as many boxes as there are sources.

    A box is as wide as its share of the points, and takes the name of the source that most of them belong to.
    """
    details = _details(run, "dendrogram")
    tree, names = details["linkage"], style.source_names(run)
    n_leaves = len(tree) + 1
    children = tree[:, :2].astype(int)
    heights, sizes = np.append(np.zeros(n_leaves), tree[:, 2]), np.append(np.ones(n_leaves), tree[:, 3]).astype(int)
    starts, places = _arrange_tree(children, sizes)

    ax = axes_or_new(ax, style.MEDIUM)
    first = max(0, len(tree) - _MOST_MERGES)
    feet = np.where(np.arange(len(heights)) >= n_leaves + first, heights, 0)
    x, y = [], []
    for (left, right), height in zip(children[first:], tree[first:, 2], strict=True):
        x += [places[left], places[left], places[right], places[right], np.nan]
        y += [feet[left], height, height, feet[right], np.nan]
    ax.plot(100 * np.array(x) / n_leaves, y, color=style.INK, linewidth=0.6)

    n_boxes = min(len(names), n_leaves)
    last_joined = len(heights) - n_boxes
    cut = heights[last_joined : last_joined + 2].mean()
    owners = run.findings.point_sources[details["linkage_points"]][np.argsort(starts[:n_leaves])]
    boxed = [node for node in children[len(tree) - n_boxes + 1 :].flat if node <= last_joined]
    captions = {}
    for node in sorted(boxed, key=lambda node: starts[node]):
        source = int(np.bincount(owners[starts[node] : starts[node] + sizes[node]]).argmax())
        left, width, colour = 100 * starts[node] / n_leaves, 100 * sizes[node] / n_leaves, style.colour_of(source)
        inset = min(0.2, width / 4)
        ax.add_patch(Rectangle((left + inset, 0), width - 2 * inset, cut, fc=to_rgba(colour, 0.15), ec=colour, lw=1.2))
        captions[left + width / 2] = f"{names[source]}: {width:.0f}%"
    fits_level = np.diff(list(captions)).min(initial=100) > 1.1 * max(map(len, captions.values()))
    ax.set_xticks(list(captions), list(captions.values()), rotation=0 if fits_level else 90, **style.LITERAL)
    ax.set(xlim=(-0.5, 100.5), ylim=(0, 1.08 * heights.max() or 1))
    label_axes(ax, "Clusters of the saved sources", "Ward distance", numeric="y")
    return stamp(ax, run)


def _arrange_tree(children: Ints, sizes: Ints) -> tuple[Ints, Floats]:
    """Per node, leaves first: the place of its first leaf, and of its own stem."""
    merges = list(enumerate(children.tolist(), start=len(children) + 1))
    starts = np.zeros(len(sizes), dtype=np.int64)
    for node, (left, right) in reversed(merges):
        starts[left], starts[right] = starts[node], starts[node] + sizes[left]
    places = starts.astype(np.float64) + 0.5
    for node, (left, right) in merges:
        places[node] = (places[left] + places[right]) / 2
    return starts, places


def _details(run: Run, figure: str) -> dict[str, NDArray[Any]]:
    if run.model != "planar":
        raise HugError(f"A run of the {run.model} model has no {figure}. Fit the planar model to draw this figure.")
    return run.findings.details


def _plane_index(run: Run, pair: Pair) -> int:
    planes, names = planes_of(run), run.samples.tracers
    for plane in (pair, (pair[1], pair[0])):
        if plane in planes:
            return planes.index(plane)
    used = ", ".join(f"{names[x]}:{names[y]}" for x, y in planes)
    raise HugError(f"The run did not use the plane {names[pair[0]]}:{names[pair[1]]}. Choose among {used}.")


def _draw_series(ax: Axes, series: Floats, names: dict[int, str]) -> None:
    """Lines in greys, since colours stand for sources, with the named ones labelled at the right in their order."""
    length = series.shape[1]
    steps = np.unique(np.linspace(0, length - 1, _MOST_VERTICES).astype(int))
    others = np.delete(series, list(names), axis=0)
    for line in others[:: 1 + len(others) // _MOST_LINES]:
        ax.plot(steps[::4] + 1, line[steps[::4]], color=style.PALE, linewidth=0.6)
    # The first few means swing widely, and would flatten the rest.
    settled = series[:, length // 25 :]
    room = 0.12 * settled.max() or 1
    low, high = max(settled.min() - room, -0.03 * (settled.max() + room)), settled.max() + room
    ax.set(xlim=(0, length), ylim=(low, high))

    ranked = sorted(names, key=lambda row: series[row, -1])
    gap, ranks = 0.075, np.arange(len(ranked))
    wanted = (series[ranked, -1] - low) / (high - low) - gap * ranks
    pushed_apart = (np.maximum.accumulate(wanted) + np.minimum.accumulate(wanted[::-1])[::-1]) / 2
    levels = np.clip(pushed_apart, 0.03, 1 - gap * len(ranked)) + gap * ranks
    for row, level in zip(ranked, levels, strict=True):
        turn = list(names).index(row)
        ink, dashes = (style.INK, style.GREY)[turn % 2], ("-", "--", ":", "-.", (0, (6, 2)))[turn // 2]
        ax.plot(steps + 1, series[row, steps], color=ink, linestyle=dashes, linewidth=1)
        end = (series[row, -1] - low) / (high - low)
        ax.plot([1.005, 1.06], [end, level], color=ink, linewidth=0.5, transform=ax.transAxes, clip_on=False)
        ax.text(1.07, level, names[row], transform=ax.transAxes, va="center", fontsize="small", **style.LITERAL)
