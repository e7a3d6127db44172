"""The Gaussian prior of the four energy weights (the paper's theta), and its file.

A prior is a plain mapping such as ``{"area_weight": {"mean": 11.25, "variance": 1.0}, ...}``, and its file is the
same in JSON. A weight that is not named keeps the paper's prior; a variance of zero fixes a weight.
"""

import json
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from hug._core.settings import ChainSettings
from hug.errors import HugError
from hug.inference.checks import require_number
from hug.runs.atomic import replacing

Prior = dict[str, dict[str, float]]

WEIGHTS = ("area_weight", "unexplained_weight", "count_weight", "closeness_weight")
_LARGEST_FILE = 100_000
_EXAMPLE = '{"area_weight": {"mean": 11.25, "variance": 1}}'


def prior_of(means: Iterable[float], variances: Iterable[float]) -> Prior:
    """From two sequences in the order of WEIGHTS."""
    laws = zip(WEIGHTS, means, variances, strict=True)
    return {name: {"mean": float(mean), "variance": float(variance)} for name, mean, variance in laws}


def complete_prior(prior: object = None) -> Prior:
    """All four weights, in order: those of `prior` (a mapping or the path of a file), checked, and else the paper's."""
    if isinstance(prior, str | PathLike):
        return read_prior(prior)
    complete = prior_of(ChainSettings.prior_mean, ChainSettings.prior_variance)
    if prior is None:
        return complete
    if not isinstance(prior, Mapping):
        raise HugError(f"A prior must look like {_EXAMPLE}, not {prior!r}.")
    for name, law in prior.items():
        if name not in complete:
            raise HugError(f"A prior has no weight {name!r}. The weights are {', '.join(WEIGHTS)}.")
        if not isinstance(law, Mapping) or set(law) != {"mean", "variance"}:
            raise HugError(f"The prior of {name} must give a mean and a variance, as in {_EXAMPLE}.")
        complete[name] = {key: require_number(f"The {key} of {name}", law[key], least=0) for key in complete[name]}
    return complete


def read_prior(path: str | PathLike[str]) -> Prior:
    """Read a prior that `write_prior` or `hug calibrate` wrote, or one typed in the same form."""
    try:
        with Path(path).open("rb") as file:
            content = json.loads(file.read(_LARGEST_FILE))
    except OSError as error:
        raise HugError(f"Cannot read the prior {path}: {error.strerror}. Check its name.") from error
    except (ValueError, RecursionError) as error:
        raise HugError(f"{path} is not a prior ({error}). It must be JSON, like {_EXAMPLE}.") from error
    if not isinstance(content, dict):
        raise HugError(f"{path} is not a prior. It must look like {_EXAMPLE}.")
    return complete_prior(content)


def write_prior(prior: Mapping[str, Mapping[str, float]], path: str | PathLike[str]) -> None:
    """Write a prior as JSON, replacing any file at `path`."""
    text = json.dumps(complete_prior(prior), indent=2)
    with replacing(Path(path)) as file:
        file.write(text + "\n")
