"""The composition of a mixture, in which the isotope ratio of a solute is weighted by that solute."""

import numpy as np

from hug._typing import Floats, Ints


def mixtures_of(shares: Floats, sources: Floats, carrier: Ints | None = None) -> Floats:
    """Samples x tracers, in the user's units. `carrier` holds for each tracer the column that carries it, or -1."""
    mixed = np.asarray(shares @ sources)
    if carrier is None:
        return mixed
    for k in np.flatnonzero(carrier >= 0).tolist():
        loads = shares * sources[:, carrier[k]].clip(np.finfo(float).tiny ** 0.5)
        mixed[..., k] = loads @ sources[:, k] / loads.sum(axis=-1)
    return mixed
