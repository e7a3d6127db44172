"""Ratios that mix by the concentration that carries them."""

import numpy as np
import pandas as pd
import pytest

from hug import HugError

pytestmark = pytest.mark.filterwarnings("ignore::hug.errors.HugWarning")

SHARES = np.random.default_rng(0).dirichlet([0.8, 0.8], 60)
ENDS = np.array([[5, 0.04, 0.720], [60, 0.9, 0.708]])


def hyperbola(columns=("Cl", "Sr", "87Sr/86Sr")):
    rng, values = np.random.default_rng(1), SHARES @ ENDS
    values[:, 2] = SHARES @ (ENDS[:, 1] * ENDS[:, 2]) / values[:, 1]
    return pd.DataFrame(values * rng.normal(1, [0.01, 0.01, 3e-5], values.shape), columns=list(columns))


def test_a_hyperbola_has_two_sources_even_with_gaps(fit):
    table = hyperbola()
    table.loc[::7, "Sr"] = table.loc[3::7, "87Sr/86Sr"] = np.nan
    findings = fit(table)
    assert [row["carrier"] for row in findings.diagnostics["tracers"]] == [None, None, "Sr"]
    np.testing.assert_allclose(findings.sources[:, 2], ENDS[:, 2], atol=1e-3)
    np.testing.assert_allclose(findings.proportions, SHARES, atol=0.04)


def test_a_carrier_can_be_named_or_refused(fit):
    named = fit(hyperbola(("Cl", "metal", "ratio")), carriers={"ratio": "metal"}, n_sources=2)
    linear = fit(hyperbola(), carriers={"87Sr/86Sr": None}, n_sources=2)
    assert named.details["tracer_misfit"][2] < 0.1 < linear.details["tracer_misfit"].max()
    assert any("share of the Sr" in warning for warning in linear.warnings)


def test_a_ratio_carries_nothing(fit):
    with pytest.raises(HugError, match="cannot carry"):
        fit(hyperbola(), carriers={"Sr": "87Sr/86Sr"})
