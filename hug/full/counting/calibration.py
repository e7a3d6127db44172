"""The fitted coefficients of the rules for the count and the intervals. benchmarks/calibrate.py writes them."""

import json
import math
from collections.abc import Mapping
from importlib.resources import files

from hug.full.inputs.problem import Hypothesis

RULES: dict[str, dict[str, float]] = json.loads(files(__package__).joinpath("calibration.json").read_text("utf-8"))


def family(hypothesis: Hypothesis) -> str:
    return "scattering" if hypothesis.scatters else "steady"


def probability(rule: str, evidence: Mapping[str, float]) -> float:
    """A logistic regression on those terms of the evidence that the rule names."""
    log_odds = sum(weight * {"intercept": 1.0, **evidence}[term] for term, weight in RULES[rule].items())
    return 0.5 + math.tanh(log_odds / 2) / 2
