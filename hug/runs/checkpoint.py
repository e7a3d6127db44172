"""A run that has not concluded yet."""

from dataclasses import dataclass, field
from typing import Any

from numpy.random import SeedSequence

from hug._typing import Floats
from hug._version import __version__
from hug.results.questions import Answers, Questions
from hug.runs.sampler import State
from hug.tables.samples import Samples


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Checkpoint:
    """What was asked, and where the chains stand."""

    model: str
    """The name of the model: full or planar."""
    samples: Samples
    settings: dict[str, Any]
    """The estimator's parameters that shape the result, as JSON."""
    seed: int
    states: tuple[State, ...]
    """One per chain."""
    chain_version: int
    """The model's `chain_version` when the chains started."""
    version: str = __version__
    """The release of Hug that started the run."""
    reference: tuple[tuple[str, ...], Floats] | None = None
    """Names and compositions of waters that the report compares with the sources. They do not affect the fit."""
    with_report: bool = True
    """Whether `hug resume` ends by drawing the report."""
    with_workbook: bool = False
    """Whether results.xlsx is written with the tables."""
    questions: Questions = field(default_factory=Questions)
    answers: Answers | None = None
    """Once the run has concluded, and its questions have been put to it."""


def chain_seed(seed: int, chain: int) -> SeedSequence:
    """A stream that is the same however many other chains there are."""
    return SeedSequence(seed, spawn_key=(0, chain))


def conclusion_seed(seed: int) -> SeedSequence:
    return SeedSequence(seed, spawn_key=(1,))
