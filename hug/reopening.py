"""Bring a saved run back to its model, to go on with its chains or to conclude again."""

import inspect
from dataclasses import replace

from hug._version import __version__
from hug.errors import HugError
from hug.models import model_class
from hug.runs.checkpoint import Checkpoint, chain_seed
from hug.runs.model import conclude
from hug.runs.record import Run
from hug.runs.sampler import Sampler, State
from hug.runs.threads import single_threaded_libraries


def sampler_of(saved: Checkpoint) -> Sampler:
    """The sampler that made the saved chains, provided that this release can work with them."""
    model = model_class(saved.model)
    known = inspect.signature(model).parameters
    if saved.chain_version == model.chain_version and saved.settings.keys() <= known.keys():
        with single_threaded_libraries():
            sampler = model(**saved.settings)._sampler(saved.samples)
            fresh = _outline(sampler.start(chain_seed(saved.seed, 0)))
        if all(fresh <= _outline(state) for state in saved.states):
            return sampler
    if saved.version == __version__:
        remedy = "The file was altered, or comes from another build. Start"
    else:
        remedy = f"Install that release (`pip install hug-sources=={saved.version}`), or start"
    raise HugError(
        f"This release cannot work with the chains that Hug {saved.version} saved in this run. {remedy} again with "
        "`hug detect --overwrite`."
    )


def regroup(run: Run, n_sources: int | None) -> Run:
    """Conclude again from a planar run's chains, which do not depend on the number of sources."""
    if run.model != "planar":
        raise HugError(
            f"Only a planar run can be regrouped: the {run.model} model's chains depend on the number of sources. "
            "Run `hug detect` again with --sources."
        )
    changed = replace(run, settings=run.settings | {"n_sources": n_sources})
    return conclude(sampler_of(changed), changed)


def _outline(state: State) -> set[tuple[str, str, int]]:
    return {(name, array.dtype.kind, array.ndim) for name, array in state.items()}
