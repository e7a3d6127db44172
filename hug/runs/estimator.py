"""What both models share as scikit-learn transformers."""

import warnings
from abc import abstractmethod
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_array, check_is_fitted

from hug._typing import Floats
from hug.errors import HugError, HugWarning
from hug.runs.chains import run_chains
from hug.runs.cluster import cluster_at
from hug.runs.model import Model, begin, columns_of, conclude
from hug.runs.record import Run
from hug.runs.threads import single_threaded_libraries
from hug.tables import Samples, as_samples
from hug.tables.samples.context import with_descriptors
from hug.tables.samples.frames import has_names, labels_of
from hug.tables.samples.matching import matched


class HugEstimator(Model, TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """A Model as a transformer. A subclass supplies `_proportions` too."""

    run_: Run
    n_sources_: int
    sources_: Floats

    @abstractmethod
    def _proportions(self, samples: Samples) -> tuple[Floats, tuple[str, ...]]:
        """Samples x sources, for samples with the tracers of `self.run_`, and warnings of those that do not fit."""

    def fit(self, X: Any, y: object = None) -> Self:
        """Find the sources in `X`: Samples, a DataFrame or an array of samples by tracers. NaN is a missing value."""
        samples = _to_samples(X, least=2)
        sampler, start = begin(self, samples)
        states = run_chains(sampler, start.states, n_jobs=self.n_jobs, cluster=cluster_at(self.scheduler, type(self)))
        self.run_ = conclude(sampler, replace(start, states=states))
        self.sources_ = self.run_.findings.sources
        self.n_sources_, self.n_features_in_ = self.sources_.shape
        self.__dict__.pop("feature_names_in_", None)
        self._labels_in = labels_of(X) or list(range(self.n_features_in_))
        if has_names(X):
            is_whole_frame = _are_text(self._labels_in) and len(self._labels_in) == self.n_features_in_
            self.feature_names_in_ = np.array(self._labels_in if is_whole_frame else samples.tracers, dtype=object)
        for message in self.run_.warnings:
            warnings.warn(message, HugWarning, stacklevel=2)
        return self

    def transform(self, X: Any) -> Floats:
        """Mixing proportions, samples x sources. Named tracers are matched by name, others by position.

        It warns of samples that the sources cannot make. `hug.apply` also gives intervals, and flags each sample.
        """
        check_is_fitted(self)
        samples, fitted = with_descriptors(_to_samples(X, least=1), columns_of(self.run_.settings)), self.run_.samples
        if has_names(X) and hasattr(self, "feature_names_in_"):
            samples = matched(samples, fitted, may_lack=False)
        elif len(samples.tracers) == self.n_features_in_:
            samples = replace(samples, tracers=fitted.tracers, units=fitted.units)
        else:
            raise HugError(
                f"X has {len(samples.tracers)} features, but {type(self).__name__} is expecting "
                f"{self.n_features_in_} features as input. Give the tracers that it was fitted on."
            )
        with single_threaded_libraries():
            proportions, doubts = self._proportions(samples)
        for message in doubts:
            warnings.warn(message, HugWarning, stacklevel=3)  # scikit-learn wraps this method
        return proportions

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names of the sources, which are the columns that `transform` gives."""
        check_is_fitted(self)
        if input_features is not None:
            self._require_fitted_features(list(input_features))
        return np.array(self.run_.findings.names, dtype=object)

    def _require_fitted_features(self, names: list[Any]) -> None:
        """A pipeline names every column that it passed on, the ids included."""
        if names in (self._labels_in, list(getattr(self, "feature_names_in_", ()))) and names:
            return
        if _are_text(self._labels_in):
            raise HugError("input_features is not equal to feature_names_in_. Leave it out.")
        if len(names) != len(self._labels_in):
            raise HugError(f"input_features should have length equal to {len(self._labels_in)}. Leave it out.")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def _are_text(labels: list[Any]) -> bool:
    return all(isinstance(label, str) for label in labels)


def _to_samples(X: Any, least: int) -> Samples:
    if not isinstance(X, Samples | np.ma.MaskedArray) and not hasattr(X, "columns"):
        try:
            X = check_array(
                X, dtype=float, ensure_all_finite=False, ensure_min_samples=least, ensure_min_features=least
            )
        except ValueError as error:
            raise HugError(str(error)) from error
    return as_samples(X)
