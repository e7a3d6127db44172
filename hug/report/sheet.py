"""The figure on which the report draws. It looks like any other, and spares Matplotlib's slowest work."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox, IdentityTransform

from hug.report.key import Key
from hug.report.rulers import Ruler

_PADDING, _OVERHANG = 3, (9, 2)  # points
_MOST_SINGLE_DOTS = 30


class Sheet(Figure):
    """Fits its one axes to the page as it is drawn, which must be once and as SVG. `lettering` then completes it."""

    key_handles: dict[str, Line2D] | None = None
    """For a legend at the foot of the page."""
    lettering = ""

    def draw(self, renderer: RendererBase) -> None:
        ax, page = self.axes[0], self.bbox.padded(-_PADDING).get_points()
        key = Key.of(self.key_handles, page) if self.key_handles else None
        page[0, 1] += key.height if key else 0
        rulers = [ruler for axis in (ax.xaxis, ax.yaxis) if (ruler := Ruler.of(axis))]
        for ruler in rulers:
            ruler.axis.set_visible(False)
        ax.spines[:].set_in_layout(False)  # they lie within their ticks' labels, and are slow to measure
        whole = ax.get_tightbbox(renderer, for_layout_only=True) or ax.bbox
        margins = whole.get_points() - ax.bbox.get_points()
        # The last tick label may come to overhang the corner once the axes have moved.
        margins[1] = np.maximum(margins[1], _OVERHANG)
        for ruler in rulers:
            along, away = (0, 1) if ruler.is_across else (1, 0)
            margins[0, away] = min(margins[0, away], -ruler.depth)
            margins[1, along] = max(margins[1, along], ruler.overhang(0.8 * ax.bbox.size[along]))
        ax.set_position(Bbox(page - margins).transformed(self.transFigure.inverted()))
        for line in list(ax.lines):
            _merge_dots(ax, line)
        super().draw(renderer)
        self.lettering = "".join(ruler.svg(ax.bbox, self.bbox.height) for ruler in rulers)
        if key:
            key.draw_handles(renderer)
            self.lettering += key.svg(self.bbox.height)


def _merge_dots(ax: Axes, line: Line2D) -> None:
    """Replace many plain dots, each of which would be an element, by one path of round strokes with no length."""
    is_plain = line.get_marker() == "o" and line.get_linestyle() == "None" and not line.get_markeredgewidth()
    if not is_plain or line.get_rasterized():
        return
    points = np.asarray(line.get_xydata())
    centres = line.get_transform().transform(points[np.isfinite(points).all(axis=1)]).round(2)
    if len(centres) <= _MOST_SINGLE_DOTS:
        return
    path = Path(np.repeat(centres, 2, axis=0), [Path.MOVETO, Path.LINETO] * len(centres))
    path.should_simplify = False
    dots = PathPatch(path, fill=False, capstyle="round", linewidth=line.get_markersize(), zorder=line.get_zorder())
    dots.set(edgecolor=line.get_markerfacecolor(), alpha=line.get_alpha(), transform=IdentityTransform(), snap=False)
    ax.add_artist(dots)
    line.remove()
