"""The rules for the count, and the script that fits them."""

import importlib
from pathlib import Path
from types import SimpleNamespace

import pytest
from scipy.special import expit

from hug.full.counting.calibration import RULES, probability
from hug.full.counting.search import Search
from hug.full.inputs.problem import Hypothesis


@pytest.fixture
def script(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    return importlib.import_module("calibrate")


def test_the_saved_rules_have_the_terms_that_the_script_fits(script):
    saved = {rule: tuple(term for term in terms if term != "intercept") for rule, terms in RULES.items()}
    assert saved == script.TERMS


def test_a_simulated_study_gives_every_term(script):
    trial = script.Trial(script.study(8), 8)
    cases = {"further steady source": trial.further_sources()[-1], "scatter": trial.scatter()}
    for rule, (terms, answer) in (cases | {"candidate": script.candidate_case(trial)}).items():
        log_odds = RULES[rule]["intercept"] + sum(RULES[rule][term] * terms[term] for term in script.TERMS[rule])
        assert probability(rule, terms) == pytest.approx(expit(log_odds))
        assert (log_odds > 0) == answer
    assert set(script.TERMS["intervals of steady sources"]) <= trial.misses().errors.keys()


def test_a_count_has_the_probability_of_reaching_it_and_going_no_further(monkeypatch):
    monkeypatch.setattr("hug.full.counting.search.probability", lambda _, onward: onward)
    evidence = SimpleNamespace(of_further_source=lambda rung: {2: 0.9, 3: 0.6, 4: 0.2}[rung.n])
    ladder = Search(None, highest=10, wanted=None).climb(evidence, Hypothesis((), 2, scatters=False))
    assert {rung.n: share for rung, share in ladder.items()} == pytest.approx({2: 0.1, 3: 0.36, 4: 0.432, 5: 0.108})
