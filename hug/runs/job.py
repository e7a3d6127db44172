"""A run that lives in a result folder, from its first checkpoint to its report."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from hug.runs import folder
from hug.runs.archive import FILE_NAME, write_archive
from hug.runs.chains import CHECKPOINT_SECONDS, States, run_chains
from hug.runs.checkpoint import Checkpoint
from hug.runs.cluster import Cluster
from hug.runs.model import conclude
from hug.runs.outputs import write_output
from hug.runs.record import Run
from hug.runs.sampler import Sampler


@dataclass(frozen=True)
class Execution:
    """Where the chains run, and how often they are saved. None of it affects the result."""

    n_jobs: int | None = None
    cluster: Cluster | None = None
    checkpoint_seconds: float = CHECKPOINT_SECONDS


def settle_in(directory: Path, start: Checkpoint) -> None:
    """Make a claimed folder this run's. The first checkpoint also proves that it can be written to."""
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


def restore_outputs(directory: Path, run: Run) -> None:
    """Write the tables that an interruption or a full disk left out."""
    for name in folder.OUTPUTS:
        if not (directory / name).exists():
            write_output(directory / name, run, run.findings)
    run.write_answers(directory, but=folder.requested_outputs(directory))
