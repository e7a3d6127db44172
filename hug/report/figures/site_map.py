"""The proportions on a map of the sites, with no background."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.patches import Wedge
from matplotlib.ticker import MaxNLocator, PercentFormatter
from matplotlib.transforms import Affine2D, ScaledTranslation

from hug._wording import listed
from hug.errors import HugError
from hug.report.derived.sites import Sites, sites_of
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, label_axes, legend_of_sources, stamp
from hug.report.drawing.hints import MOST_HINTS, Hints
from hug.report.drawing.labels import Labels
from hug.report.text import percent, shortened, wrapped
from hug.runs.record import Run

PIES_SIZE, SHADED_SIZE = (5.5, 4.0), (4.7, 3.6)
_MOST_PIES = 20
_RADIUS = 11  # points
_CLOSEST = 0.06
"""Sites nearer than this part of the map's width would hide each other's pies."""


def suits_pies(sites: Sites) -> bool:
    if len(sites.names) > _MOST_PIES:
        return False
    places = sites.positions * [1 / _aspect(sites), 1]
    gaps = np.linalg.norm(places[:, None] - places, axis=2)[np.triu_indices(len(places), 1)]
    return bool(gaps.min() > _CLOSEST * np.ptp(places, axis=0).max())


def plot_map(run: Run, source: str | None = None, *, ax: Axes | None = None) -> Axes:
    """Each site's mean proportions as a pie, or the proportion of the `source` with this name as a shade."""
    if (sites := sites_of(run)) is None:
        raise HugError("A map needs samples from two places or more, with columns such as Latitude and Longitude.")
    if source is not None and source not in run.findings.names:
        raise HugError(f"There is no source {source!r}. Choose among {listed(run.findings.names)}.")
    ax = axes_or_new(ax, PIES_SIZE if source is None else SHADED_SIZE)
    ax.spines[["top", "right"]].set_visible(True)
    aspect, low, high = _aspect(sites), sites.positions.min(axis=0), sites.positions.max(axis=0)
    reach = (0.66 if source is None else 0.55) * ((high - low) * [1, aspect]).max() / np.array([1, aspect])
    frame = (low + high) / 2 + np.outer([-1, 1], reach)
    ax.set(xlim=frame[:, 0], ylim=frame[:, 1], aspect=aspect)
    label_axes(ax, *(wrapped(label, 36) for label in sites.labels))
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    ax.ticklabel_format(style="plain")
    if source is None:
        _draw_pies(ax, run, sites)
    else:
        _draw_shades(ax, run, sites, run.findings.names.index(source))
    hints = [
        shortened(name, 60) + f" ({count:,} samples)" * (count > 1) + f": {words}"
        for name, count, row in zip(sites.names[:MOST_HINTS], sites.counts, sites.proportions, strict=False)
        for words in [", ".join(map("{} {}".format, run.findings.names, map(percent, row)))]
    ]
    Hints(ax, sites.positions, hints, radius=_RADIUS if source is None else 3.5)
    return stamp(ax, run)


def _aspect(sites: Sites) -> float:
    """A degree of longitude is shorter than one of latitude."""
    return 1 / max(float(np.cos(np.radians(sites.positions[:, 1].mean()))), 0.05) if sites.in_degrees else 1.0


def _draw_pies(ax: Axes, run: Run, sites: Sites) -> None:
    labels = Labels(ax, sites.positions, sites.positions[:1], radius=_RADIUS)
    for name, (x, y), proportions in zip(sites.names, sites.positions, sites.proportions, strict=True):
        to_site = ScaledTranslation(x, y, ax.transData)  # type: ignore[arg-type]
        place = Affine2D().scale(_RADIUS / 72) + ax.figure.dpi_scale_trans + to_site
        angles = 90 - 360 * np.append(0, proportions.cumsum())
        wedges = [
            Wedge((0, 0), 1, angles[k + 1], angles[k], fc=style.colour_of(k), ec="white", lw=0.5, transform=place)
            for k in range(len(proportions))
        ]
        for wedge in wedges:
            ax.add_artist(wedge)
        labels.add(wrapped(name, 22), np.array([x, y]))
    legend_of_sources(ax, run, wedges, {})


def _draw_shades(ax: Axes, run: Run, sites: Sites, source: int) -> None:
    order = np.argsort(sites.proportions[:, source], kind="stable")
    shades = LinearSegmentedColormap.from_list("", [(0, "white"), (0.7, style.colour_of(source)), (1, style.INK)])
    dots = ax.scatter(
        sites.positions[order, 0],
        sites.positions[order, 1],
        s=float(np.interp(len(order), (20, 100, 2000), (45, 26, 6))),
        c=sites.proportions[order, source],
        cmap=shades,
        vmin=0,
        vmax=1,
        edgecolors=style.SOFT,
        linewidths=0.4,
        rasterized=len(order) > 500,
    )
    bar = ax.figure.colorbar(dots, cax=ax.inset_axes((1.04, 0.1, 0.04, 0.8)), format=PercentFormatter(1))
    bar.set_label(f"Proportion of {style.source_names(run)[source]}", **style.LITERAL)
