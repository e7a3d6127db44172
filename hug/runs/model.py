"""A model and its settings: all that the command line needs."""

import inspect
import secrets
from abc import ABC, abstractmethod
from collections.abc import Mapping
from copy import copy
from typing import Any, ClassVar

import numpy as np

from hug.errors import HugError
from hug.inference.checks import require_integer
from hug.results.charge_balance import with_charge_balance
from hug.runs.checkpoint import Checkpoint, chain_seed, conclusion_seed
from hug.runs.jsonable import jsonable
from hug.runs.record import Run
from hug.runs.sampler import Sampler
from hug.runs.threads import single_threaded_libraries
from hug.tables.samples import Samples
from hug.tables.samples.context import with_descriptors
from hug.tables.waters.reading import waters_in_frame
from hug.tables.waters.study import with_accounts

_MOST_CHAINS = 1000
_MOST_JOBS = 100_000
_NOT_SETTINGS = ("n_jobs", "scheduler", "random_state")


class Model(ABC):
    """A subclass stores its parameters in `__init__`, unchanged and under their own names, and supplies `_sampler`.

    This is apart from HugEstimator because importing scikit-learn takes a second or two. A model that does not need
    it keeps `__init__` and `_sampler` in a plain subclass, which hug.models names, and derives its estimator from
    that and HugEstimator in another module.
    """

    model_name: ClassVar[str]
    chain_version: ClassVar[int] = 1
    """Raise it when a release can no longer continue the chains of the one before to the same result."""

    n_sources: int | None
    n_chains: int
    n_jobs: int | None
    scheduler: str | None
    random_state: Any

    @abstractmethod
    def _sampler(self, samples: Samples) -> Sampler:
        """Bind the settings to the samples, or raise HugError."""

    def _settings(self, samples: Samples) -> dict[str, Any]:
        """The parameters that shape the result, in a form that JSON can hold."""
        names = [name for name in inspect.signature(type(self)).parameters if name not in _NOT_SETTINGS]
        return {name: getattr(self, name) for name in names}

    def _design(self) -> dict[str, str]:
        """The settings that name columns of the samples, and the order of their dates."""
        return {}


def columns_of(settings: Mapping[str, Any]) -> list[str]:
    """The columns of the samples that a fit's settings name."""
    return [settings[role] for role in ("by", "time", "group", "covariate") if settings.get(role)]


def begin(model: Model, samples: Samples) -> tuple[Sampler, Checkpoint]:
    """Check everything, and set the chains at their start."""
    n_chains = require_integer("The number of chains", model.n_chains, 1, _MOST_CHAINS)
    if model.n_jobs is not None and require_integer("n_jobs", model.n_jobs, -_MOST_JOBS, _MOST_JOBS) == 0:
        raise HugError("n_jobs cannot be 0. Give a number of threads, or None for one per core.")
    if not isinstance(model.scheduler, str | None):
        raise HugError(f"scheduler must be an address such as 'tcp://HOST:8786', not {model.scheduler!r}.")
    seed = _seed_from(model.random_state)
    model, samples = _with_waters_read(model, samples)
    with single_threaded_libraries():
        sampler = model._sampler(samples)
        states = tuple(sampler.start(chain_seed(seed, chain)) for chain in range(n_chains))
    return sampler, Checkpoint(
        model=model.model_name,
        samples=samples,
        settings=jsonable(model._settings(samples)),
        seed=seed,
        states=states,
        chain_version=model.chain_version,
    )


def _with_waters_read(model: Model, samples: Samples) -> tuple[Model, Samples]:
    """A model whose DataFrames of waters are mappings, and samples that tell how its waters were read."""
    model, design = copy(model), model._design()
    samples = with_descriptors(samples, columns_of(design))
    design.pop("group", None)
    settings = ("known", "candidates", "offsets")
    given = {setting: waters for setting in settings if (waters := getattr(model, setting, None)) is not None}
    for setting, waters in given.items():
        if hasattr(waters, "columns"):
            given[setting] = waters_in_frame(waters, samples, setting, **design)
            setattr(model, setting, given[setting])
    return model, with_accounts(samples, list(given.values()))


def conclude(sampler: Sampler, finished: Checkpoint) -> Run:
    with single_threaded_libraries():
        findings = sampler.conclude(finished.states, conclusion_seed(finished.seed))
    return Run.of(finished, with_charge_balance(findings, finished.samples))


def _seed_from(random_state: Any) -> int:
    if random_state is None:
        return secrets.randbits(32)
    if isinstance(random_state, np.random.RandomState | np.random.Generator):
        return int.from_bytes(random_state.bytes(4), "little")
    return require_integer("The seed", random_state, 0, 2**128)
