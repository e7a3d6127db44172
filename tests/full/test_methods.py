"""The methods paragraph says what a run did, and nothing else."""

import re
from pathlib import Path

import numpy as np
import pytest

import hug

pytestmark = pytest.mark.filterwarnings("ignore::hug.errors.HugWarning")

FIXTURES = Path(__file__).parents[1] / "runs/fixtures"
QUICK = {"iterations": 200, "random_state": 0}


def paragraph_of(run, says, does_not_say):
    text, references = run.methods
    assert [phrase for phrase in says if phrase not in text] == []
    assert [phrase for phrase in does_not_say if phrase in text] == []
    cited = set(re.findall(r"\((\w+)[^()]*? (\d{4})\)", text))
    assert cited == {found.groups() for work in references if (found := re.match(r"(\w+),.*?\((\d{4})\)", work))}
    return text


def test_a_plain_mass_balance(analyses, stream, tmp_path):
    run = hug.FullHug(3, known=analyses(), **QUICK).fit(stream(samples=12)).run_
    r_hat = f"at most {max(run.findings.chain_agreement['r_hat']):.2f}"
    says = ["3 sources in 12 samples", "Cl, SiO2, Ca and K", "rain, soil and ground (8 analyses each)", r_hat]
    text = paragraph_of(run, says, ["screened", "kriging", "Metropolis", "Reype", "missing", "regression", "offsets"])
    run.save(tmp_path)
    assert (tmp_path / "methods.txt").read_text("utf-8").startswith(f"{text}\n\nReferences\n")


def test_the_design_of_a_study(analyses, stream):
    known, table = analyses(), stream(samples=24)
    known["day"], table["day"] = np.tile(np.arange(8.0), 3), np.linspace(0, 7, 24)
    table["site"], table["NO3"] = ["upper", "lower"] * 12, np.random.default_rng(0).lognormal(size=24)
    settings = {"time": "day", "group": "site", "expect": {"rain": "30±10%"}, "offsets": {"soil": {"K": 0.1}}}
    model = hug.FullHug(known=known, screen=True, noise={"Cl": "3%"}, at_most={"soil": 0.9}, **settings, **QUICK)
    run = hug.summarise(model.fit(table), group="site")
    says = ["set aside NO3", "kriging", "on site", "30 ± 10% for rain", "added to soil", "3% for Cl", "90% for soil"]
    paragraph_of(run, [*says, "source was missing", "for each site"], ["uniform", "discharge"])


@pytest.mark.parametrize(("settings", "balanced"), [({}, False), ({"expect": {"rain": "30±20%"}}, True)])
def test_a_source_that_was_found(settings, balanced, analyses, stream):
    run = hug.FullHug(3, known=analyses(("rain", "soil")), **settings, **QUICK).fit(stream(samples=30)).run_
    text = paragraph_of(run, ["composition of S1", "Metropolis", "fixed beforehand"], ["Vuong"])
    assert ("Hamiltonian" in text) == balanced


@pytest.mark.parametrize(
    ("release", "says", "does_not_say"),
    [
        ("full-0.1.0", ["Hug 0.1.0", "no evidence of mixing"], ["Student", "Vuong"]),
        ("full-0.2.0", ["Hug 0.2.0", "successive numbers"], ["logistic"]),
        ("full-measured-0.2.0", ["retained rain, sea and spring", "95% for sea"], ["marginal", "standard errors"]),
        ("planar-0.1.0", ["3,500 iterations", "last 30 saved", "no uncertainty"], ["Bayesian", "90%"]),
    ],
)
def test_an_earlier_release_is_not_credited_with_later_methods(release, says, does_not_say):
    paragraph_of(hug.load_run(FIXTURES / release), says, [*does_not_say, "R-hat", "calibrated", "screened", "mass bal"])
