"""The legend under a figure of the report, at a fraction of the cost of Matplotlib's nested boxes."""

from dataclasses import dataclass

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.transforms import IdentityTransform

from hug._typing import Floats
from hug.report.lettering import CAPITAL, svg_group, svg_text, width_of

_SIZE, _ROW, _HANDLE, _GAP, _BETWEEN = 7.5, 10, 10, 3, 8  # points


@dataclass(frozen=True, eq=False)
class Key:
    """Lengths are in points, from the page's lower left corner."""

    handles: dict[str, Line2D]
    starts: Floats
    """Where each entry begins: (x, y) of its handle's left end."""
    height: float

    @classmethod
    def of(cls, handles: dict[str, Line2D], page: Floats) -> "Key":
        """Centred at the foot of the page (low corner, high corner), in as few rows as fit."""
        widths, room = [_HANDLE + _GAP + _SIZE * width_of(name) + _BETWEEN for name in handles], np.ptp(page[:, 0])
        for n_rows in range(1, len(widths) + 1):
            columns = [max(widths[first : first + n_rows]) for first in range(0, len(widths), n_rows)]
            if sum(columns) - _BETWEEN <= room:
                break
        lefts = page[:, 0].mean() - (sum(columns) - _BETWEEN) / 2 + np.cumsum([0, *columns])
        column, row = np.divmod(np.arange(len(widths)), n_rows)
        starts = np.column_stack([lefts[column], page[0, 1] + _ROW * (n_rows - row - 0.5)])
        return cls(handles, starts, _ROW * n_rows + _GAP)

    def draw_handles(self, renderer: RendererBase) -> None:
        line = Line2D([], [], markevery=[1])
        for handle, (x, y) in zip(self.handles.values(), self.starts, strict=True):
            line.update_from(handle)
            line.set_transform(IdentityTransform())
            line.set_clip_on(False)
            line.set_data([x, x + _HANDLE / 2, x + _HANDLE], [y] * 3)
            line.draw(renderer)

    def svg(self, height: float) -> str:
        """The names, on a page so high."""
        places = zip(self.handles, self.starts.tolist(), strict=True)
        offset = CAPITAL * _SIZE / 2
        return svg_group(svg_text(name, x + _HANDLE + _GAP, height - y + offset, _SIZE) for name, (x, y) in places)
