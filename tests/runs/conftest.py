import numpy as np
import pytest

from hug import Run, Samples
from hug.results.findings import Findings


@pytest.fixture
def made_up_run():
    """A run with every optional field set, awkward text, and numbers that are easy to check."""
    samples = Samples(
        values=np.array([[0.1, -1 / 3], [np.nan, 2e-300], [5.0, np.nan]]),
        censored=np.array([[False, False], [True, False], [False, False]]),
        limits=np.array([[np.nan, np.nan], [0.05, np.nan], [np.nan, np.nan]]),
        tracers=("source", "δ18O"),
        units=("mg/L", ""),
        ids=("=1+1", "<script>", "a,b"),
        origin="wells.xlsx",
        left_out={"pH": "does not mix linearly"},
        notes=("A note.",),
        warnings=("From <b>reading</b>.",),
    )
    findings = Findings(
        names=("S1", "sea"),
        sources=np.array([[0.1 + 0.2, -4.0], [1e12, 1e-12]]),
        spread=np.arange(20.0).reshape(5, 2, 2),
        points=np.arange(8.0).reshape(4, 2),
        point_sources=np.array([0, 1, 0, 1]),
        point_chains=np.array([0, 0, 1, 1]),
        proportions=np.array([[0.25, 0.75], [1.0, 0.0], [np.nan, np.nan]]),
        misfit=np.array([0.0, 0.5, np.nan]),
        unexplained=np.array([False, True, False]),
        verdict="Two sources.",
        warnings=("From the model.",),
        diagnostics={
            "count": {"chosen_by": "user", "text": "Two.", "support": [0.5, np.inf]},
            "chains": {"agree": True, "text": "Agreed."},
        },
        proportion_intervals=np.arange(12.0).reshape(2, 3, 2) / 16,
        outlier_probability=np.array([0.125, 0.875, 0.0]),
        details={"noise": np.array([0.5, 0.25], dtype=np.float32), "steps": np.array(7)},
    )
    states = tuple({"generator": np.array([chain, 2**64 - 1], dtype=np.uint64)} for chain in range(2))
    return Run(
        model="full",
        samples=samples,
        settings={"n_sources": None, "bounds": {"δ18O": [None, 2.5]}},
        seed=2**70,
        states=states,
        chain_version=3,
        reference=(("rain",), np.array([[1.0, np.nan]])),
        with_report=False,
        findings=findings,
    )
