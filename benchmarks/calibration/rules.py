"""From simulated cases to the coefficients of a rule."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import minimize
from sklearn.linear_model import LogisticRegression

from calibration.trials import Case, Misses
from hug._typing import Floats


def logistic_rule(cases: Sequence[Case], terms: Sequence[str]) -> dict[str, float]:
    """With a weak ridge, since the cases may be perfectly separable."""
    evidence, answers = [[own[term] for term in terms] for own, _ in cases], [answer for _, answer in cases]
    fitted = LogisticRegression(C=10, max_iter=10_000, tol=1e-8).fit(evidence, answers)
    return _rounded(["intercept", *terms], np.append(fitted.intercept_, fitted.coef_))


def interval_rule(studies: Sequence[Misses], kinds: Sequence[str]) -> dict[str, float]:
    """The sizes that give 90% intervals the best score of Gneiting and Raftery (2007): width plus 20 times any miss."""
    truth, draws, limits = (
        np.hstack([getattr(each, name) for each in studies]) for name in ("truth", "draws", "limits")
    )
    errors = np.stack([np.hstack([each.errors[kind] for each in studies]) for kind in kinds], axis=-1)
    weights = np.hstack([np.full(len(each.truth), 1 / len(each.truth)) for each in studies])

    def score(sizes: Floats) -> float:
        ends = np.quantile(draws + errors @ np.abs(sizes).astype(np.float32), (0.05, 0.95), axis=0)
        low, high = ends.clip(*limits)
        return float(weights @ (high - low + 20 * ((low - truth).clip(0) + (truth - high).clip(0))))

    # The score is flat about its least, where a simplex that meets a bound or shrinks early would stop short.
    sizes = np.full(len(kinds), 0.3)
    for _ in range(2):
        simplex = np.vstack([sizes, sizes + 0.15 * np.eye(len(kinds))])
        sizes = np.abs(minimize(score, sizes, method="Nelder-Mead", tol=2e-3, options={"initial_simplex": simplex}).x)
    return _rounded(kinds, sizes)


def _rounded(names: Sequence[str], values: Floats) -> dict[str, float]:
    return dict(zip(names, values.round(3).tolist(), strict=True))
