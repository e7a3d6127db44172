import numpy as np
import pandas as pd
import pytest

import hug
from hug.full.model import FullModel
from hug.report import write_report
from hug.runs.model import begin
from hug.tables import as_samples

WATERS = {"north": [[10, 5, 80], [200, 20, 9]], "south": [[30, 90, 10], [120, 10, 70]]}
SETTINGS = {"n_sources": 2, "iterations": 400, "n_jobs": 1, "random_state": 0}
pytestmark = pytest.mark.filterwarnings("ignore::hug.HugWarning")


@pytest.fixture(scope="module")
def table():
    rng, sites = np.random.default_rng(0), [*WATERS] * 20
    values = np.array([rng.dirichlet([0.6, 0.6]) @ WATERS[site] for site in sites]) * rng.lognormal(0, 0.01, (40, 3))
    return pd.DataFrame(values, columns=["Cl", "Mg", "Na"]).assign(Site=sites)


@pytest.fixture(scope="module")
def run(table, tmp_path_factory):
    hug.FullHug(by="Site", **SETTINGS).fit(table).run_.save(folder := tmp_path_factory.mktemp("apart"))
    return hug.load_run(folder)


def test_a_group_has_the_result_of_a_table_that_holds_only_it(table, run):
    alone = hug.FullHug(**SETTINGS).fit(table[1::2]).run_.findings
    assert run.findings.names == ("S1 (north)", "S2 (north)", "S1 (south)", "S2 (south)")
    np.testing.assert_allclose(run.findings.sources[2:], alone.sources)
    np.testing.assert_allclose(run.findings.proportions[1::2], np.hstack([np.zeros((20, 2)), alone.proportions]))
    np.testing.assert_allclose(np.sort(run.findings.sources[:, 0]), [10, 30, 120, 200], atol=8)


def test_where_the_chains_pause_changes_nothing(table, run):
    settings = FullModel(by="Site", **SETTINGS)
    sampler, start = begin(settings, as_samples(table))
    states = start.states
    while any(sampler.progress(state) < 1 for state in states):
        states = sampler.confer([sampler.advance(state, lambda _: False) for state in states])
    np.testing.assert_equal(list(states), list(run.states))


def test_new_samples_meet_the_sources_of_their_own_group(table, run):
    new = hug.apply(run, table[3:0:-1])
    np.testing.assert_allclose(new.findings.proportions, run.findings.proportions[3:0:-1], atol=0.01)
    np.testing.assert_allclose(hug.share_draws(new).mean(axis=0), new.findings.proportions, atol=0.02)
    assert new.differences is None
    with pytest.raises(hug.HugError, match="none for east"):
        hug.apply(run, table.assign(Site="east"))
    with pytest.raises(hug.HugError, match="need that column"):
        hug.apply(run, table.drop(columns="Site"))


def test_the_report_has_a_diagram_for_each_group_and_none_for_all(run, tmp_path):
    assert "Site south: 2 sources" in write_report(run, tmp_path).read_text(encoding="utf-8")
    assert sorted(path.stem[-7:] for path in tmp_path.glob("figures/mixing*")) == ["group-1", "group-2"]


def test_a_group_that_is_too_small_is_named(table):
    with pytest.raises(hug.HugError, match=r"Too few are in east \(2 samples\)"):
        hug.FullHug(by="Site").fit(table.assign(Site=["east"] * 2 + ["west"] * 38))
