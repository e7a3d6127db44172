"""The Python face of `--group`, `--covariate`, `--flow`, `--time`, `--combine`, `--draws` and `hug apply`."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np

from hug._typing import Floats
from hug.afterwards.applying import Applied, applied
from hug.afterwards.asking import amended, answered, as_fitted
from hug.afterwards.combining import Combine
from hug.afterwards.draws import blocks_of_draws
from hug.errors import HugError, HugWarning
from hug.runs.model import columns_of
from hug.runs.record import Run
from hug.runs.threads import single_threaded_libraries
from hug.tables.samples import Samples
from hug.tables.samples.context import with_descriptors
from hug.tables.samples.frames import as_samples, descriptor_from, has_names
from hug.tables.samples.matching import matched, read_like


def summarise(
    fitted: Any,
    *,
    group: Any = None,
    flow: Any = None,
    time: Any = None,
    covariate: Any = None,
    date_order: str | None = None,
    combine: Combine | None = None,
) -> Run:
    """A copy of a run that has `groups`, `loads`, `differences` and `covariate`, and more columns of `proportions`.

    Parameters
    ----------
    fitted
        A Run, or a fitted FullHug or PlanarHug. What it was asked before stays, unless it is given again.
    group, flow, time, covariate
        The name of a column of the samples' table, or one value for each sample. An empty name takes one back.
        By default they are those of the fit.
    date_order
        ``"dmy"``, ``"mdy"`` or ``"ymd"``, for dates such as 03/05/2024 that do not tell.
    combine
        Sums of sources: ``{"cold": ["snow", "ground"]}`` or ``"cold=snow+ground"``.
    """
    run = _run_of(fitted)
    samples, names = _with_columns(run.samples, group=group, flow=flow, time=time, covariate=covariate)
    questions = amended(run.questions or as_fitted(run, samples), combine, date_order=date_order, means=True, **names)
    run = answered(replace(run, samples=samples, questions=questions))
    _warn(run.answers.context.warnings if run.answers else ())
    return run


def apply(
    fitted: Any,
    X: Any,
    *,
    group: Any = None,
    flow: Any = None,
    time: Any = None,
    covariate: Any = None,
    date_order: str | None = None,
    combine: Combine | None = None,
    means: bool = False,
    **reading: Any,
) -> Applied:
    """Proportions of new samples, from one up, by the sources of a Run or a fitted model.

    `X` is a file, which takes the keywords of `read_samples`, or Samples, a DataFrame or an array. Named columns are
    matched by name or analyte, and converted to the fitted units; others go by position. The other keywords are those
    of `summarise`, and `means` asks for the whole table's alone.
    """
    run, columns = _run_of(fitted), {"group": group, "flow": flow, "time": time, "covariate": covariate}
    if isinstance(X, str | PathLike):
        named = [name for name in columns.values() if isinstance(name, str) and name]
        samples = read_like(
            X, run.samples, not_tracers=named + columns_of(run.settings), date_order=date_order or "", **reading
        )
    elif reading:
        raise HugError(f"{next(iter(reading))} is no keyword of apply, unless X is a file. Leave it out.")
    else:
        samples = _like(X, run)
    samples, names = _with_columns(samples, **columns)
    questions = amended(as_fitted(run, samples), combine, date_order=date_order, means=means, **names)
    result = applied(run, samples, questions)
    _warn(result.warnings)
    return result


def share_draws(fitted: Any) -> Floats:
    """Draws x samples x sources, for a Run, a fitted FullHug or the result of `apply`.

    A draw is joint over the samples: compute any quantity in each draw, and its quantiles are its interval.
    """
    run = fitted.run if isinstance(fitted, Applied) else _run_of(fitted)
    with single_threaded_libraries():
        blocks = blocks_of_draws(run, fitted.samples if isinstance(fitted, Applied) else run.samples)
        return np.concatenate([block for _, block in blocks], axis=1, dtype=np.float64)


def _run_of(fitted: Any) -> Run:
    run = getattr(fitted, "run_", fitted)
    if not isinstance(run, Run):
        raise HugError(
            f"Expected a Run or a fitted model, not this {type(fitted).__name__}. Use fit or load_run first."
        )
    return run


def _like(X: Any, run: Run) -> Samples:
    samples, fitted = with_descriptors(as_samples(X), columns_of(run.settings)), run.samples
    if has_names(X):
        return matched(samples, fitted, may_lack=True)
    if len(samples.tracers) != len(fitted.tracers):
        raise HugError(f"X has {len(samples.tracers)} columns without names. Give the {len(fitted.tracers)} fitted.")
    return replace(samples, tracers=fitted.tracers, units=fitted.units)


def _with_columns(samples: Samples, **given: Any) -> tuple[Samples, dict[str, Any]]:
    """Samples that hold the columns that were given as values, and the name of each column."""
    names = dict(given)
    for role, values in given.items():
        if not isinstance(values, str | None):
            taken = [name for other, name in names.items() if other != role and isinstance(name, str)]
            column = descriptor_from(values, role, samples.ids)
            column = replace(column, name=role) if column.name in taken else column
            others = tuple(each for each in samples.descriptors if each.name != column.name)
            samples, names[role] = replace(samples, descriptors=(*others, column)), column.name
    return samples, names


def _warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, HugWarning, stacklevel=3)
