"""Joint draws of the samples' shares."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hug.errors import HugError
from hug.full.unmixing.saved_runs import unmixer_of
from hug.full.unmixing.shares import Singles
from hug.results.mean_tables import DRAWS, HEADERS, Table
from hug.runs.outputs import write_table
from hug.runs.record import Run
from hug.tables.samples import Samples

_DECIMALS = 5


def require_draws(model: str) -> None:
    if model == "planar":
        raise HugError("The planar model gives one set of proportions, and no draws of them. Use --model full.")


def blocks_of_draws(run: Run, samples: Samples) -> Iterator[tuple[slice, Singles]]:
    """Some of the samples, and their draws x samples x sources. The same run gives the same draws."""
    require_draws(run.model)
    start = 0
    for block in unmixer_of(run).share_draws(samples):
        yield slice(start, start := start + block.shape[1]), block


def write_draws(draft: Path, run: Run, samples: Samples) -> None:
    def rows() -> Iterator[list[Any]]:
        for some, block in blocks_of_draws(run, samples):
            for name, draws in zip(samples.ids[some], block.swapaxes(0, 1).astype(float).round(_DECIMALS), strict=True):
                yield from ([name, number, *shares] for number, shares in enumerate(draws.tolist(), 1))

    table = Table([*HEADERS[DRAWS], *run.findings.names], rows())
    write_table(draft / DRAWS, table, is_ascii=all(map(str.isascii, (*samples.ids, *run.findings.names))))
