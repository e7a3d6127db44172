"""The diagram of Piper (1944): each water's cations and anions as shares of their charge."""

import numpy as np
from matplotlib.axes import Axes

from hug._typing import Floats
from hug._wording import listed
from hug.errors import HugError
from hug.inference.censoring import with_half_limits
from hug.report.drawing import style
from hug.report.drawing.axes import axes_or_new, legend_below, stamp
from hug.report.drawing.dots import draw_samples
from hug.report.drawing.hints import name_samples
from hug.report.drawing.labels import Labels
from hug.runs.record import Run
from hug.tables.chemistry.ions import MAJOR_IONS, has_major_ions, milliequivalents

SIZE = (5.5, 5.1)
_GAP, _HEIGHT = 0.2, np.sqrt(3) / 2
_RIGHT, _UP, _BACK = np.array([1.0, 0]), np.array([0.5, _HEIGHT]), np.array([-0.5, _HEIGHT])
_ANIONS, _DIAMOND = (1 + _GAP) * _RIGHT, _RIGHT + _GAP * _UP
"""The lower left corner of the anions' triangle, and the foot of the diamond. That of the cations is the origin."""
_FRAME = np.array([[-0.06, -0.14], [2.06 + _GAP, (2 + _GAP) * _HEIGHT + 0.06]])
_GRID = (0.2, 0.4, 0.6, 0.8)
_MOST_DRAWS = 60


def plot_piper(run: Run, *, ax: Axes | None = None) -> Axes:
    """The samples and sources by their major ions in meq. Faint dots are draws of a source, and show its doubt."""
    if not has_major_ions(run.samples.chemistry):
        raise HugError(f"A Piper diagram needs {listed(MAJOR_IONS)} among the tracers, with units, as in 'Cl (mg/L)'.")
    ax, findings = axes_or_new(ax, SIZE), run.findings
    ax.set(xlim=_FRAME[:, 0], ylim=_FRAME[:, 1], aspect="equal")
    ax.set_axis_off()
    edges = _draw_fields(ax)
    points = positions_of(run, with_half_limits(run.samples)).reshape(-1, 2)
    draw_samples(ax, points, _FRAME, np.tile(findings.unexplained, 3), np.zeros(points.shape, dtype=bool))
    name_samples(ax, run, points, np.tile(np.arange(len(run.samples.ids)), 3))
    labels = Labels(ax, points[np.isfinite(points[:, 0])], edges)
    for source, name in enumerate(style.source_names(run)):
        draws = findings.points[findings.point_sources == source]
        if np.ptp(draws, axis=0).any():
            faint = positions_of(run, draws[:: 1 + len(draws) // _MOST_DRAWS]).reshape(-1, 2)
            ax.plot(
                *faint.T, "o", color=style.colour_of(source), markersize=2, markeredgewidth=0, alpha=0.4, zorder=1.8
            )
        places = positions_of(run, findings.sources[source])
        ax.plot(*places.T, linestyle="", **style.source_style(run, source))
        labels.add(name, places[2], **style.name_style(run, source))
    legend_below(ax)
    return stamp(ax, run)


def positions_of(run: Run, values: Floats) -> Floats:
    """(cations, anions, diamond) x waters x (x, y); NaN for a water that lacks a major ion, or has none of them."""
    meq = milliequivalents(run.samples.chemistry, values)
    alkalis, carbonate = meq["Na"] + np.nan_to_num(meq.get("K", 0)), meq["HCO3"] + np.nan_to_num(meq.get("CO3", 0))
    ions = np.array([[meq["Ca"], meq["Mg"], alkalis], [carbonate, meq["SO4"], meq["Cl"]]]).clip(0)
    totals = ions.sum(axis=1, keepdims=True)
    (ca, mg, na), (_, so4, cl) = (ions / np.where(totals > 0, totals, np.nan))[..., None]
    cations, anions = na * _RIGHT + mg * _UP, _ANIONS + cl * _RIGHT + so4 * _UP
    return np.array([cations, anions, _DIAMOND + (so4 + cl) * _UP + (ca + mg) * _BACK])


def _draw_fields(ax: Axes) -> Floats:
    """The two triangles and the diamond, with a line for every 20%. Returns the diamond's outline."""
    gap, triangle = np.full(2, np.nan), np.array([[0, 0], _RIGHT, _UP, [0, 0]])
    diamond = _DIAMOND + np.array([[0, 0], _UP, _UP + _BACK, _BACK, [0, 0]])
    lines = []
    for share in _GRID:
        for corner in range(3):
            ends = share * triangle[corner] + (1 - share) * np.delete(triangle[:3], corner, axis=0)
            lines += [*ends, gap, *(ends + _ANIONS), gap]
        for along, across in ((_UP, _BACK), (_BACK, _UP)):
            lines += [_DIAMOND + share * along, _DIAMOND + share * along + across, gap]
    ax.plot(*np.transpose(lines), color=style.PALE, linewidth=0.6, zorder=0)
    ax.plot(*np.transpose([*triangle, gap, *(triangle + _ANIONS), gap, *diamond]), color=style.INK, linewidth=0.7)
    below, above = np.array([0, -0.07]), np.array([0, 0.05])
    for text, place, turn in (
        ("Ca", below, 0),
        ("Na + K", 0.93 * _RIGHT + below, 0),
        ("Mg", _UP + above, 0),
        ("HCO₃ + CO₃", _ANIONS + 0.15 * _RIGHT + below, 0),
        ("Cl", _ANIONS + _RIGHT + below, 0),
        ("SO₄", _ANIONS + _UP + above, 0),
        ("SO₄ + Cl →", _DIAMOND + 1.07 * _BACK + 0.55 * _UP, 60),
        ("← Ca + Mg", _DIAMOND + 1.07 * _UP + 0.55 * _BACK, -60),
    ):
        ax.text(place[0], place[1], text, rotation=turn, rotation_mode="anchor", ha="center", va="center")
    return np.asarray(diamond)
