"""What both models share as scikit-learn transformers."""

import secrets
import warnings
from abc import ABCMeta, abstractmethod
from dataclasses import replace
from numbers import Integral
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_array, check_is_fitted

from hug._typing import Floats
from hug.errors import HugError, HugWarning
from hug.runs.chains import run_chains
from hug.runs.checkpoint import Checkpoint, chain_seed, conclusion_seed
from hug.runs.jsonable import jsonable
from hug.runs.record import Run
from hug.runs.sampler import Sampler
from hug.runs.threads import single_threaded_libraries
from hug.tables.samples import Samples

MOST_CHAINS = 1000


class HugEstimator(TransformerMixin, BaseEstimator, metaclass=ABCMeta):  # type: ignore[misc]
    """A subclass stores its parameters in `__init__`, and supplies `_sampler` and `_proportions`."""

    model_name: ClassVar[str]
    chain_version: ClassVar[int] = 1
    """Raise it when a release can no longer continue the chains of the one before to the same result."""

    n_sources: int | None
    n_chains: int
    n_jobs: int | None
    scheduler: str | None
    random_state: Any

    run_: Run
    n_sources_: int
    sources_: Floats

    @abstractmethod
    def _sampler(self, samples: Samples) -> Sampler:
        """Bind the settings to the samples, or raise HugError."""

    @abstractmethod
    def _proportions(self, samples: Samples) -> Floats:
        """Samples x sources, for samples with the tracers of `self.run_`."""

    def fit(self, X: Any, y: object = None) -> Self:
        """Find the sources in `X`: Samples, a DataFrame or an array of samples by tracers. NaN is a missing value."""
        samples = _to_samples(X, least=2)
        sampler, start = self._begin(samples)
        states = run_chains(sampler, start.states, n_jobs=self.n_jobs, scheduler=self.scheduler)
        self.run_ = conclude(sampler, replace(start, states=states))
        self.sources_ = self.run_.findings.sources
        self.n_sources_, self.n_features_in_ = self.sources_.shape
        vars(self).pop("feature_names_in_", None)
        if _has_names(X):
            is_whole_frame = not isinstance(X, Samples) and len(X.columns) == self.n_features_in_
            self.feature_names_in_ = np.array(X.columns if is_whole_frame else samples.tracers, dtype=object)
        for message in dict.fromkeys(samples.warnings + self.run_.findings.warnings):
            warnings.warn(message, HugWarning, stacklevel=2)
        return self

    def transform(self, X: Any) -> Floats:
        """Each sample's mixing proportions: samples x sources. Named tracers are matched by name, others by position."""
        check_is_fitted(self)
        samples = _to_samples(X, least=1)
        if _has_names(X) and hasattr(self, "feature_names_in_"):
            columns = _matching_columns(samples, self.run_.samples)
        elif len(samples.tracers) == self.n_features_in_:
            columns = list(range(self.n_features_in_))
        else:
            raise HugError(
                f"X has {len(samples.tracers)} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input. Give the tracers that it was fitted on."
            )
        cells = {name: getattr(samples, name).take(columns, axis=1) for name in ("values", "censored", "limits")}
        fitted = self.run_.samples
        with single_threaded_libraries():
            return self._proportions(replace(samples, tracers=fitted.tracers, units=fitted.units, **cells))

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names of the sources, which are the columns that `transform` gives."""
        check_is_fitted(self)
        if input_features is not None:
            if list(input_features) != list(getattr(self, "feature_names_in_", input_features)):
                raise HugError("input_features is not equal to feature_names_in_. Leave it out.")
            if len(input_features) != self.n_features_in_:
                raise HugError(f"input_features should have length equal to {self.n_features_in_}. Leave it out.")
        return np.array(self.run_.findings.names, dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags

    def _begin(self, samples: Samples) -> tuple[Sampler, Checkpoint]:
        """Check everything, and set the chains at their start."""
        if not _is_whole(self.n_chains) or not 1 <= self.n_chains <= MOST_CHAINS:
            raise HugError(
                f"The number of chains must be a whole number from 1 to {MOST_CHAINS}, not {self.n_chains!r}."
            )
        if self.n_jobs is not None and (not _is_whole(self.n_jobs) or self.n_jobs == 0):
            raise HugError(f"n_jobs must be a number of threads, or None for all cores, not {self.n_jobs!r}.")
        if not isinstance(self.scheduler, str | None):
            raise HugError(f"scheduler must be an address such as 'tcp://HOST:8786', not {self.scheduler!r}.")
        seed = _seed_from(self.random_state)
        settings = self.get_params(deep=False)
        for name in ("n_jobs", "scheduler", "random_state"):
            del settings[name]
        with single_threaded_libraries():
            sampler = self._sampler(samples)
            states = tuple(sampler.start(chain_seed(seed, chain)) for chain in range(self.n_chains))
        return sampler, Checkpoint(
            model=self.model_name,
            samples=samples,
            settings=jsonable(settings),
            seed=seed,
            states=states,
            chain_version=self.chain_version,
        )


def conclude(sampler: Sampler, finished: Checkpoint) -> Run:
    with single_threaded_libraries():
        return Run.of(finished, sampler.conclude(finished.states, conclusion_seed(finished.seed)))


def _is_whole(value: object) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool)


def _seed_from(random_state: Any) -> int:
    if random_state is None:
        return secrets.randbits(32)
    if isinstance(random_state, np.random.RandomState | np.random.Generator):
        return int.from_bytes(random_state.bytes(4), "little")
    if not _is_whole(random_state) or random_state < 0:
        raise HugError(f"The seed must be a whole number from 0 up, a NumPy generator or None, not {random_state!r}.")
    return int(random_state)


def _has_names(X: Any) -> bool:
    return isinstance(X, Samples) or (hasattr(X, "columns") and all(isinstance(name, str) for name in X.columns))


def _to_samples(X: Any, least: int) -> Samples:
    from hug.tables import as_samples

    if not isinstance(X, Samples | np.ma.MaskedArray) and not hasattr(X, "columns"):
        try:
            X = check_array(
                X, dtype=float, ensure_all_finite=False, ensure_min_samples=least, ensure_min_features=least
            )
        except ValueError as error:
            raise HugError(str(error)) from error
    return as_samples(X)


def _matching_columns(samples: Samples, fitted: Samples) -> list[int]:
    from hug.tables import find_tracer

    columns = [find_tracer(samples, tracer) for tracer in fitted.tracers]
    for column, tracer, unit in zip(columns, fitted.tracers, fitted.units, strict=True):
        if unit and samples.units[column] not in ("", unit):
            raise HugError(f"{tracer} is in {samples.units[column]} here but was fitted in {unit}. Convert it first.")
    return columns
