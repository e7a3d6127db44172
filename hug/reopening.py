"""Bring a saved run back to its model, to go on with its chains or to conclude again."""

import inspect
from dataclasses import replace

from hug._version import __version__
from hug.errors import HugError
from hug.models import model_class
from hug.runs.checkpoint import Checkpoint, chain_seed
from hug.runs.model import Model, begin, conclude
from hug.runs.record import Run
from hug.runs.sampler import Sampler, State
from hug.runs.threads import single_threaded_libraries


def is_outdated(saved: Checkpoint) -> bool:
    """Whether the model's chain has changed since these chains started, so that they can only start again."""
    return saved.chain_version < model_class(saved.model).chain_version


def start_again(saved: Checkpoint) -> tuple[Sampler, Checkpoint]:
    """The start that this release makes of the same samples, settings and seed."""
    sampler, start = begin(_model_of(saved), saved.samples)
    return sampler, replace(start, reference=saved.reference, with_report=saved.with_report, questions=saved.questions)


def sampler_of(saved: Checkpoint) -> Sampler:
    """The sampler that made the saved chains, provided that this release can work with them."""
    model = _model_of(saved)
    if saved.chain_version > model.chain_version:
        raise _foreign(saved)
    with single_threaded_libraries():
        sampler = model._sampler(saved.samples)
        fresh = _outline(sampler.start(chain_seed(saved.seed, 0)))
    if not all(fresh <= _outline(state) for state in saved.states):
        raise _foreign(saved)
    return sampler


def regroup(run: Run, n_sources: int | None) -> Run:
    """Conclude again from a planar run's chains, which do not depend on the number of sources."""
    if run.model != "planar":
        raise HugError(
            f"Only a planar run can be regrouped: the {run.model} model's chains depend on the number of sources. "
            "Run `hug detect` again with --sources."
        )
    changed = replace(run, settings=run.settings | {"n_sources": n_sources}, answers=None)
    return conclude(sampler_of(changed), changed)


def _model_of(saved: Checkpoint) -> Model:
    model = model_class(saved.model)
    if not saved.settings.keys() <= inspect.signature(model).parameters.keys():
        raise _foreign(saved)
    return model(**saved.settings | {"random_state": saved.seed})


def _foreign(saved: Checkpoint) -> HugError:
    is_own = saved.version == __version__
    remedy = "The file was altered, or comes from another build. Start" if is_own else "Use that release, or start"
    return HugError(
        f"This release cannot work with the chains that Hug {saved.version} saved in this run. {remedy} again with "
        "`hug detect --overwrite`."
    )


def _outline(state: State) -> set[tuple[str, str, int]]:
    return {(name, array.dtype.kind, array.ndim) for name, array in state.items()}
