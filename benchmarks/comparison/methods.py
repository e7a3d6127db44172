"""Each method, from samples to sources. The peers are given every help that a user could give them."""

from dataclasses import dataclass

import numpy as np
from pandas import DataFrame

from hug import FullHug, PlanarHug
from hug._typing import Floats


@dataclass(frozen=True, eq=False)
class Answer:
    sources: Floats
    count: int | None = None
    """The number of sources that the method finds when it is not told."""
    interval: Floats | None = None
    """(q05, q95) x sources x tracers."""


def full(values: DataFrame, n: int) -> Answer:
    """It is told the count only if it miscounts."""
    unaided = FullHug(n_jobs=1, random_state=0).fit(values)
    model = unaided if unaided.n_sources_ == n else FullHug(n, n_jobs=1, random_state=0).fit(values)
    return Answer(model.sources_, unaided.n_sources_, model.run_.findings.spread[3:])


def planar(values: DataFrame, n: int) -> Answer:
    """Its chains and its own count do not depend on the number that it is told."""
    model = PlanarHug(n, n_jobs=1, random_state=0).fit(values)
    return Answer(model.sources_, model.run_.findings.diagnostics["count"]["suggested"])


def archetypes(values: DataFrame, n: int) -> Answer:
    """Complete rows, each tracer divided by its sd; the better of two furthest-sum starts."""
    from archetypes import AA

    scaled, scales = _complete_and_scaled(values)
    return Answer(AA(n, init="furthest_sum", n_init=2, random_state=0).fit(scaled).archetypes_ * scales)


def pymcr(values: DataFrame, n: int) -> Answer:
    """Started from the archetypes, with shares that sum to one and nothing negative. A constant column keeps the
    closure in its least squares, and a rise in the error does not stop it early. δ values are shifted above zero."""
    from pymcr.constraints import ConstraintNonneg, ConstraintNorm
    from pymcr.mcr import McrAR

    scaled, scales = _complete_and_scaled(values)
    is_signed = np.median(scaled, axis=0) < 0
    shift = is_signed * (np.ptp(scaled, axis=0) - scaled.min(axis=0))
    scaled, start = scaled + shift, archetypes(values, n).sources / scales + shift
    solver = McrAR(
        c_constraints=[ConstraintNonneg(), ConstraintNorm()],
        st_constraints=[ConstraintNonneg()],
        max_iter=100,
        tol_increase=None,
        tol_n_increase=None,
        tol_n_above_min=None,
    )
    solver.fit(np.column_stack([scaled, np.ones(len(scaled))]), ST=np.column_stack([start, np.ones(n)]))
    return Answer((solver.ST_opt_[:, :-1] - shift) * scales)


def _complete_and_scaled(values: DataFrame) -> tuple[Floats, Floats]:
    complete = values.dropna().to_numpy()
    return complete / complete.std(axis=0), complete.std(axis=0)


MODELS = {"full": full, "planar": planar}
"""These can count the sources themselves."""
PEERS = {"archetypes": archetypes, "pyMCR": pymcr}
