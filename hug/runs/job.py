"""A run that lives in a result folder, from its first checkpoint to its report."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from hug._version import __version__
from hug.errors import HugError
from hug.models import model_class
from hug.runs import folder
from hug.runs.archive import FILE_NAME, write_archive
from hug.runs.chains import CHECKPOINT_SECONDS, States, run_chains
from hug.runs.checkpoint import Checkpoint, chain_seed
from hug.runs.model import conclude
from hug.runs.outputs import write_output
from hug.runs.record import Run
from hug.runs.sampler import Sampler, State
from hug.runs.threads import single_threaded_libraries


@dataclass(frozen=True)
class Execution:
    """Where the chains run, and how often they are saved. None of it affects the result."""

    n_jobs: int | None = None
    scheduler: str | None = None
    checkpoint_seconds: float = CHECKPOINT_SECONDS


def settle_in(directory: Path, start: Checkpoint) -> None:
    """Make the folder this run's. The first checkpoint also proves that it can be written to."""
    folder.create(directory)
    write_archive(directory / FILE_NAME, start)
    folder.remove_outputs(directory)


def finish(
    directory: Path,
    sampler: Sampler,
    checkpoint: Checkpoint,
    execution: Execution,
    on_progress: Callable[[float], None],
) -> Run:
    """Run the chains to their end and save the result."""

    def save(states: States) -> None:
        write_archive(directory / FILE_NAME, replace(checkpoint, states=states))

    states = run_chains(sampler, checkpoint.states, on_progress=on_progress, on_checkpoint=save, **vars(execution))
    run = conclude(sampler, replace(checkpoint, states=states))
    run.save(directory, overwrite=True)
    return run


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


def restore_outputs(directory: Path, run: Run) -> None:
    """Write the tables that an interruption or a full disk left out."""
    for name in folder.OUTPUTS:
        if not (directory / name).exists():
            write_output(directory / name, run, run.findings)


def _outline(state: State) -> set[tuple[str, str, int]]:
    return {(name, array.dtype.kind, array.ndim) for name, array in state.items()}
