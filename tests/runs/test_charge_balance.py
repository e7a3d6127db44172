from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hug.results.charge_balance import with_charge_balance
from hug.tables import as_samples

IONS = [f"{ion} (meq/L)" for ion in ("Ca", "Mg", "Na", "HCO3", "SO4", "Cl")]


def test_bad_samples_and_sources_are_named(made_up_run):
    rows = [[3, 1, 2, 4, 1, 1], [3, 1, 2, 2, 1, 1], [0.1, 0.02, 0.03, 0.05, 0.02, 0.03]]
    samples = as_samples(pd.DataFrame(rows, ["good", "bad", "dilute"], IONS))
    assert len(samples.warnings) == 1
    assert "1 sample is off" in samples.warnings[0]
    assert "bad (+20%)" in samples.warnings[0]
    assert list(replace(made_up_run, samples=samples).proportions["charge_balance"]) == pytest.approx([0, 20, 20])

    sources = np.array([[3.0, 1, 2, 4, 1, 1], [1, 1, 1, 4, 2, 1]])
    findings = replace(made_up_run.findings, sources=sources, points=np.tile(sources, (2, 1)), warnings=())
    checked = with_charge_balance(findings, as_samples(pd.DataFrame(rows[:1], columns=IONS)))
    assert [row["balance"] for row in checked.diagnostics["charge_balance"]["sources"]] == pytest.approx([0, -40])
    assert checked.warnings[0].startswith("The charge balance of sea (-40%) is off")
