from pathlib import Path

import numpy as np
import pytest

from hug import load_run
from hug.full.unmixing.saved_runs import unmixer_of

FIXTURES = sorted((Path(__file__).parents[1] / "runs" / "fixtures").glob("full-*"))


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_a_run_of_any_release_unmixes_its_samples_as_it_did(fixture):
    run = load_run(fixture)
    unmixed = unmixer_of(run).unmix(run.samples)
    np.testing.assert_allclose(unmixed.mean, run.findings.proportions, atol=0.03)
    assert np.nanmean(np.abs(unmixed.interval - run.findings.proportion_intervals)) < 0.015
