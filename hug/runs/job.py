"""A run that lives in a result folder, from its first checkpoint to its report."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from hug.runs import folder
from hug.runs.archive import FILE_NAME, write_archive
from hug.runs.atomic import explaining_write_errors, remove
from hug.runs.chains import CHECKPOINT_SECONDS, States, run_chains
from hug.runs.checkpoint import Checkpoint
from hug.runs.cluster import Cluster
from hug.runs.model import conclude
from hug.runs.record import Run
from hug.runs.sampler import Sampler

_SUCCESSOR = ".hug-next-run.npz"
"""The checkpoint of a run that is to replace the one in its folder, which stays whole until then."""


@dataclass(frozen=True)
class Execution:
    """Where the chains run, and how often they are saved. None of it affects the result."""

    n_jobs: int | None = None
    cluster: Cluster | None = None
    checkpoint_seconds: float = CHECKPOINT_SECONDS


def checkpoint_in(directory: Path) -> Path:
    """Where the latest run in the folder is saved."""
    return directory / (_SUCCESSOR if os.path.lexists(directory / _SUCCESSOR) else FILE_NAME)


def settle_in(directory: Path, start: Checkpoint) -> None:
    """Save the first checkpoint in a claimed folder, which proves that it can be written to."""
    write_archive(directory / (_SUCCESSOR if (directory / FILE_NAME).exists() else FILE_NAME), start)


def finish(
    directory: Path,
    sampler: Sampler,
    checkpoint: Checkpoint,
    execution: Execution,
    on_progress: Callable[[float], None],
) -> Run:
    """Run the chains to their end and save the result."""

    def save(states: States) -> None:
        write_archive(checkpoint_in(directory), replace(checkpoint, states=states))

    states = run_chains(sampler, checkpoint.states, on_progress=on_progress, on_checkpoint=save, **vars(execution))
    run = conclude(sampler, replace(checkpoint, states=states))
    run.save(directory, overwrite=True)
    with explaining_write_errors(directory):
        remove(directory / _SUCCESSOR)
    return run


def restore_outputs(directory: Path, run: Run) -> None:
    """Write the tables that an interruption or a full disk left out."""
    with folder.publishing(directory) as draft:
        run.write_outputs(draft)
        requested = folder.requested_outputs(directory)
        for path in list(draft.iterdir()):
            if path.name in requested or (path.name in folder.OUTPUTS and (directory / path.name).exists()):
                remove(path)
