"""Names beside points, placed so that they hide as little as they can."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Annotation
from matplotlib.transforms import IdentityTransform

from hug._typing import Bools, Floats, Ints
from hug.report.drawing.style import INK, LITERAL

_ANGLES = np.radians(np.arange(0, 360, 30))
_GAPS = (6.5, 15, 26, 40, 58)  # points from the marker's centre
_DIRECTIONS = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), (len(_GAPS), 1))
_REACHES = np.repeat(_GAPS, len(_ANGLES))
_ALONG_LEADER = np.linspace(0.3, 1, 7)
_MARKER_RADIUS = 4.5
_MOST_OBSTACLES = 300
_STOPS = 140
_CROWDED = 110


class Labels(Artist):
    """Arranges its texts whenever the axes are drawn, as only then is their size known. The first choose first."""

    zorder = 4

    def __init__(self, ax: Axes, dots: Floats, line: Floats, radius: float = _MARKER_RADIUS) -> None:
        """The texts keep off the `dots`, and off the `line` through these corners, if that costs little."""
        super().__init__()
        self._ax, self._radius = ax, radius
        self._dots, self._line = dots[:: 1 + len(dots) // _MOST_OBSTACLES], line
        self._texts: list[Annotation] = []
        self._most_costs: list[float] = []
        self.set_in_layout(False)
        ax.add_artist(self)

    def add(self, text: str, point: Floats, *, optional: bool = False, edge: str = "none", **style: Any) -> None:
        """An `optional` text is hidden where it would only add to a crowd.

        A text that might pass for another point's is framed in the colour `edge`.
        """
        if not np.isfinite(point).all():
            return
        style = {"color": INK, "fontsize": "small", **LITERAL, **style}
        annotation = self._ax.annotate(
            text,
            (point[0], point[1]),
            xytext=(0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            zorder=6,
            bbox={"facecolor": (1, 1, 1, 0.7), "edgecolor": edge, "linewidth": 0, "pad": 0.8},
            **style,
        )
        annotation.set_in_layout(False)
        self._texts.append(annotation)
        self._most_costs.append(_CROWDED if optional else np.inf)

    def draw(self, renderer: RendererBase) -> None:
        if not self._texts:
            return
        pixels = float(np.asarray(renderer.points_to_pixels(1.0)))
        anchors = self._ax.transData.transform([text.xy for text in self._texts]) / pixels
        dots, line = (self._ax.transData.transform(each) / pixels for each in (self._dots, self._line))
        obstacles = np.vstack([dots, _evenly_along(line)])
        frame = self._ax.bbox.get_points() / pixels
        taken = np.stack([anchors - self._radius, anchors + self._radius], axis=1)
        leaders = []
        for own, (text, anchor) in enumerate(zip(self._texts, anchors, strict=True)):
            text.set_visible(True)
            half = np.array(text.get_window_extent(renderer).size) / pixels / 2 + 1
            feet = anchor + _DIRECTIONS * (_REACHES[:, None] + self._radius - _MARKER_RADIUS)
            centres = feet + half * np.clip(1.8 * _DIRECTIONS, -1, 1)
            boxes = np.stack([centres - half, centres + half], axis=1)
            outwards = (anchor - frame.mean(axis=0)) / (frame[1] - frame[0])
            rivals = np.delete(anchors, own, axis=0)
            trails = anchor + (feet - anchor)[:, None] * _ALONG_LEADER[:, None]
            is_mistakable = (np.abs(rivals - centres[:, None]) < half + _GAPS[0]).all(axis=2).any(axis=1)
            costs = (
                10 * _overlaps(boxes, taken)
                + 10 * (4 * half.prod() - _overlaps(boxes, frame[None]))
                + 5 * np.minimum(_covered(obstacles, centres, half + 1), 6)
                + 50 * is_mistakable
                + 80 * _crosses(trails, taken[len(anchors) :])
                + 3 * _REACHES
                - 8 * _DIRECTIONS @ outwards
            )
            best = costs.argmin()
            if costs[best] > self._most_costs[own]:
                text.set_visible(False)
                continue
            text.set_position(tuple(centres[best] - anchor))
            if backing := text.get_bbox_patch():
                backing.set_linewidth(1.1 if is_mistakable[best] or _REACHES[best] > _GAPS[0] else 0)
            taken = np.concatenate([taken, boxes[None, best]])
            if _REACHES[best] > _GAPS[0]:
                leaders += [anchor, feet[best], np.full(2, np.nan)]
                taken = np.concatenate([taken, trails[best, :, None] + [[-1], [1]]])
        if leaders:
            x, y = np.transpose(leaders) * pixels
            Line2D(x, y, color=INK, linewidth=0.5, transform=IdentityTransform()).draw(renderer)


def _evenly_along(line: Floats) -> Floats:
    travelled = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
    stops = np.linspace(0, travelled[-1], _STOPS)
    return np.column_stack([np.interp(stops, travelled, side) for side in line.T])


def _overlaps(boxes: Floats, others: Floats) -> Floats:
    """Per box (low corner, high corner): the area that it shares with the others."""
    sides = np.minimum(boxes[:, None, 1], others[:, 1]) - np.maximum(boxes[:, None, 0], others[:, 0])
    return np.asarray(np.maximum(sides, 0).prod(axis=2).sum(axis=1))


def _covered(points: Floats, centres: Floats, half: Floats) -> Ints:
    """Per box: how many of the points it holds."""
    across, up = (np.abs(points[:, side] - centres[:, side, None]) < half[side] for side in (0, 1))
    return np.asarray((across & up).sum(axis=1))


def _crosses(trails: Floats, boxes: Floats) -> Bools:
    """Per trail of points: whether it enters a box."""
    points = trails[:, :, None]
    return np.asarray(np.any(((points > boxes[:, 0]) & (points < boxes[:, 1])).all(axis=3), axis=(1, 2)))
