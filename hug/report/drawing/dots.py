"""Samples as dots, at a cost in time and bytes that does not grow with their number."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.image import AxesImage

from hug._typing import Bools, Floats
from hug.report.drawing.axes import logarithmic
from hug.report.drawing.style import GREY, INK

_FEW = 4
_MOST_VECTORS = 500
_MOST_DOTS = 3000
_MOST_MARKS = 150
_MOST_DARK_CROSSES = 10
_DENSITY_CELLS = 120


def frame_around(
    core: Floats, extras: Floats, padding: float = 0.09, is_log: Bools | None = None, reach: float = 1
) -> Floats:
    """(low, high) x coordinates: room for all of `core`, and for the `extras` that would not squash it.

    Those lie within `reach` times its span.
    """
    if is_log is not None and is_log.any():
        logs = [np.where(is_log, np.log(np.where(each > 0, each, np.nan)), each) for each in (core, extras)]
        frame = frame_around(logs[0], logs[1], padding, reach=reach)
        return np.where(is_log, np.exp(frame * is_log), frame)
    low, high = np.nanmin(core, axis=0), np.nanmax(core, axis=0)
    span = np.where(high > low, high - low, np.where(high != 0, np.abs(high), 1))
    near = np.where((extras >= low - reach * span) & (extras <= high + reach * span), extras, low)
    low, high = np.min(np.vstack([low, near]), axis=0), np.max(np.vstack([high, near]), axis=0)
    room = padding * np.maximum(high - low, span)
    return np.array([low - room, high + room])


def pinned(points: Floats, frame: Floats) -> tuple[Floats, Bools]:
    """The points, with those beyond the frame moved to its edge, and which these are."""
    return np.clip(points, frame[0], frame[1]), np.asarray(((points < frame[0]) | (points > frame[1])).any(axis=1))


def draw_samples(ax: Axes, points: Floats, frame: Floats, unexplained: Bools, censored: Bools) -> None:
    """Grey dots, crosses for the unexplained, and triangles that point down from a detection limit."""
    points, is_far = pinned(points, frame)
    shown = np.isfinite(points).all(axis=1)
    measured = shown & ~censored.any(axis=1)
    _draw_cloud(ax, points[measured & ~unexplained], frame)
    hollow = {"markerfacecolor": "none", "markersize": 4, "color": GREY}
    label = "Below limit"
    for marker, rows in (("<", shown & censored[:, 0]), ("v", shown & censored[:, 1] & ~censored[:, 0])):
        if rows.any():
            _draw_marks(ax, points[rows], marker=marker, label=label, **hollow)
            label = "_shown once"
    crosses = points[shown & unexplained & ~is_far]
    few = len(crosses) <= _MOST_DARK_CROSSES
    _draw_marks(
        ax, crosses, marker="x", markersize=4.5 if few else 3.5, color=INK if few else GREY, label="Unexplained"
    )
    _draw_marks(ax, points[shown & is_far], marker="X", markersize=6, color=INK, clip_on=False, label="Off scale")


def draw_cells(ax: Axes, cells: Floats, frame: Floats, **style: Any) -> AxesImage:
    """A grid that tiles the frame, with its first row at the bottom."""
    (left, bottom), (right, top) = frame
    extent = left, right, bottom, top
    return ax.imshow(cells, extent=extent, origin="lower", aspect="auto", interpolation="none", **style)


def _draw_cloud(ax: Axes, points: Floats, frame: Floats) -> None:
    style: dict[str, Any] = {"linestyle": "", "color": GREY, "markeredgewidth": 0, "zorder": 2}
    if logarithmic(ax).any():  # the cells of an image would not lie where they should
        points = points[:: 1 + len(points) // _MOST_DOTS]
    if len(points) > _MOST_DOTS:
        counts = np.histogram2d(points[:, 0], points[:, 1], bins=_DENSITY_CELLS, range=frame.T)[0].T
        image = np.tile(to_rgba("#4d555e"), (*counts.shape, 1))
        # A few levels of grey compress well.
        levels = np.round(12 * np.log1p(counts) / np.log1p(counts.max())) / 12
        image[..., 3] = np.where(counts > 0, 0.15 + 0.7 * levels, 0)
        draw_cells(ax, image, frame, zorder=2)
        ax.plot([], [], marker="s", markersize=4, label="Sample density", **style)
    elif len(points):
        many = len(points) > _MOST_VECTORS
        size = float(np.interp(len(points), (40, 200, _MOST_DOTS), (4, 3.2, 2)))
        if len(points) <= _FEW:
            size, style = 5.5, style | {"color": INK, "zorder": 5.2}
        ax.plot(*points.T, "o", ms=size, alpha=0.6 if many else 0.75, rasterized=many, label="Sample", **style)


def _draw_marks(ax: Axes, points: Floats, **style: Any) -> None:
    if len(points):
        thinned = points[:: 1 + len(points) // _MOST_DOTS]
        ax.plot(*thinned.T, linestyle="", markeredgewidth=0.7, rasterized=len(points) > _MOST_MARKS, zorder=3, **style)
