"""Fit the full model's rules for the count and the intervals to simulated studies, and write their coefficients.

It takes about five minutes on two cores. No real table has a part in it.
"""

import argparse
import json
import warnings
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import chain
from pathlib import Path

from calibration.rules import interval_rule, logistic_rule
from calibration.studies import study
from calibration.trials import Case, Trial

from hug import HugWarning
from hug.full.counting.calibration import RULES

FILE = Path(__file__).parents[1] / "hug/full/counting/calibration.json"
TERMS = {
    "further steady source": ("z", "gain", "third", "found", "noise", "sharpness"),
    "further scattering source": ("z", "gain", "rare", "found", "noise"),
    "scatter": ("gain", "noise", "relative", "dof", "purity", "persistence", "alike"),
    "candidate": ("z", "gain"),
    "intervals of steady sources": ("beyond", "uneven", "loose"),
    "intervals of scattering sources": ("posterior", "scatter", "relative", "anywhere"),
}


def candidate_case(trial: Trial) -> Case:
    """The candidate is a true source in half of the studies, and else a water that does not contribute."""
    is_true = trial.seed % 4 < 2
    offered = replace(trial.study, settings={"candidates": trial.study.water(0 if is_true else trial.n)})
    # Fits without the candidate are the same as before.
    return Trial(offered, trial.seed, trial.fits).candidate(is_true=is_true)


def calibrate(trials: Sequence[Trial], tell: Callable[[str], None] = print) -> None:
    """Replaces the rules in place, as each must see what the new ones before it decide."""

    def fit(rule: str, found: Iterable[Case]) -> None:
        RULES[rule] = logistic_rule(cases := list(found), TERMS[rule])
        tell(f"{rule}, from {len(cases)} cases: {RULES[rule]}")

    families = {"steady": False, "scattering": True}
    studied = {family: [t for t in trials if t.study.scatters == scatters] for family, scatters in families.items()}
    with ThreadPoolExecutor(2) as pool:
        for family, own in studied.items():
            fit(f"further {family} source", chain.from_iterable(pool.map(Trial.further_sources, own)))
        fit("scatter", pool.map(Trial.scatter, [trial for trial in trials if not trial.lowest.scatters]))
        fit("candidate", pool.map(candidate_case, [trial for trial in trials if not trial.study.settings]))
        for family, own in studied.items():
            rule = f"intervals of {family} sources"
            RULES[rule] = interval_rule(list(pool.map(Trial.misses, own)), TERMS[rule])
            tell(f"{rule}, from {len(own)} studies: {RULES[rule]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--studies", type=int, default=900)
    parser.add_argument("--out", type=Path, default=FILE)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", HugWarning)
    calibrate([Trial(study(seed), seed) for seed in range(arguments.studies)])
    arguments.out.write_text(json.dumps(dict(sorted(RULES.items())), indent=2) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
