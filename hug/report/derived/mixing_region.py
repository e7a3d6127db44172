"""The region that mixtures of some sources fill in a plane, as a boundary that stays true on any axes."""

import itertools

import numpy as np

from hug._core.geometry import convex_hull
from hug._typing import Floats, Ints
from hug.inference.mixtures import mixtures_of

_LOG_ODDS = np.linspace(-10, 10, 67)
ALONG = np.concatenate([[0], 1 / (1 + np.exp(-_LOG_ODDS)), [1]])[:, None]
"""Shares of the way between two waters. They crowd at the ends, where a curve or a logarithmic axis bends most."""


def outline(points: Floats) -> Floats:
    """The closed boundary of the points' hull; a segment if they lie on a line."""
    if len(points) < 3:
        return points
    spans = np.ptp(points, axis=0)
    unit = (points - points[0]) / np.where(spans > 0, spans, 1)
    corners = convex_hull(unit)
    if len(corners) < 3:
        return np.asarray(points[np.lexsort(points.T)[[0, -1]]])
    return np.asarray(points[[*corners, corners[0]]])


def traced(corners: Floats) -> Floats:
    """The line through the corners, with so many points between them that it can bend."""
    edges = (start + ALONG[:-1] * (end - start) for start, end in itertools.pairwise(corners))
    return np.vstack([*edges, corners[-1:]])


def mixing_region(sources: Floats, carrier: Ints, pair: list[int]) -> Floats:
    """The boundary of all mixtures of the sources (sources x tracers), in the plane of a pair of tracers.

    Each coordinate is a ratio of linear functions of the shares. So the mixtures with one x form a polytope, whose
    least and greatest y lie at its vertices, which are mixtures of two sources. The region therefore lies between the
    lowest and the highest curve of any two sources, whether or not they are neighbours on the hull.
    """
    if carrier[pair[0]] == carrier[pair[1]] or len(sources) < 2:
        return traced(outline(sources[:, pair]))
    shares = np.hstack([1 - ALONG, ALONG])
    ends = itertools.combinations(sources[np.argsort(sources[:, pair[0]])], 2)
    curves = [mixtures_of(shares, np.array(two), carrier)[:, pair] for two in ends]
    if len(curves) == 1:
        return curves[0]
    points = np.unique(np.vstack(curves), axis=0)
    levels = np.array([np.interp(points[:, 0], x, y, left=np.nan, right=np.nan) for x, y in map(np.transpose, curves)])
    rounding = 1e-9 * np.ptp(points[:, 1])
    lower = points[points[:, 1] <= np.fmin.reduce(levels) + rounding]
    upper = points[points[:, 1] >= np.fmax.reduce(levels) - rounding]
    return np.vstack([lower, upper[::-1], lower[:1]])
