"""The samples that scattering sources are asked to enclose."""

import numpy as np
from numpy.typing import NDArray

from hug._core.arrays import aligned_zeros
from hug._core.mixture import ENCLOSED
from hug._typing import Floats
from hug.inference.scales import tamed

_SEVERAL_TRACERS = 3
_WIDEST_GAP = 4.0


def credible(values: Floats) -> Floats:
    """Standardised, with wild values clipped. A sample keeps them if it is wild in several tracers at once, as no
    typing error is, and if others lead up to it, as none do to a row in the wrong unit."""
    tame = tamed(np.where(np.isnan(values).all(axis=0), 0, values))
    distances = np.sqrt(np.mean(np.nan_to_num(values) ** 2, axis=1)).clip(1)
    ordered = np.sort(distances)
    gap = ordered[1:][ordered[1:] > _WIDEST_GAP * ordered[:-1]].min(initial=np.inf)
    is_kept = ((np.abs(values - tame) > 0).sum(axis=1) >= _SEVERAL_TRACERS) & (distances < gap)
    return np.where(is_kept[:, None], values, tame)


def to_enclose(values: Floats) -> NDArray[np.float32]:
    """A row for each tracer and one of weights. The outermost credible samples stand for themselves, and an even
    choice of the others for the rest."""
    values = np.nan_to_num(values[~(np.abs(values - credible(values)) > 0).any(axis=1)])
    outer, inner = np.split(np.argsort(-np.linalg.norm(values, axis=1), kind="stable"), [ENCLOSED // 2])
    chosen = inner[np.linspace(0, len(inner) - 1, min(len(inner), ENCLOSED // 2)).astype(int)]
    weights = np.repeat([1, len(inner) / max(len(chosen), 1)], [len(outer), len(chosen)])
    rows = aligned_zeros((values.shape[1] + 1, ENCLOSED), np.float32)
    rows[:, : len(weights)] = np.vstack([values[np.append(outer, chosen)].T, weights])
    return rows
