"""Markdown tables that set a run's figures beside the paper's, which stand in brackets."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hug import Run
from hug._typing import Floats
from hug.inference.scores import matched, relative_errors
from hug.inference.window import Window
from hug.planar.clustering import sequential_k_means


def table(caption: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return f"{caption}\n\n" + "\n".join(f"| {' | '.join(line)} |" for line in lines)


def beside(caption: str, header: Sequence[str], names: Iterable[str], ours: Floats, paper: Floats, form: str) -> str:
    rows = (
        [name, *(f"{value:{form}} ({printed:{form}})" for value, printed in zip(*pair, strict=True))]
        for name, *pair in zip(names, ours, paper, strict=True)
    )
    return table(caption, header, rows)


def numbered(count: int) -> list[str]:
    return [str(row + 1) for row in range(count)]


def window_of_run(run: Run) -> Window:
    return Window(run.findings.details["window_low"], run.findings.details["window_high"])


def pattern_table(run: Run, paper: Floats, *, normalised: bool, names: Sequence[str] | None = None) -> str:
    """The median, mean and sd of each cluster, paired with the paper's by median."""
    median, mean, sd = run.findings.spread[:3]
    if normalised:
        window = window_of_run(run)
        median, mean, sd = window.to_unit(median), window.to_unit(mean), sd / (window.high - window.low)
    paired = matched(median, paper[:, 0], np.ones(median.shape[1]))
    order = [int(np.flatnonzero((median == row).all(axis=1))[0]) for row in paired]
    ours = np.stack([median, mean, sd], axis=1)[order]
    rows = [f"{name}, {statistic}" for name in names or numbered(len(paper)) for statistic in ("median", "mean", "sd")]
    caption = f"Proposed pattern{', in the normalised window' if normalised else ''}:"
    return beside(caption, ["Source", *run.samples.tracers], rows, np.vstack(ours), np.vstack(paper), ".2f")


def error_table(run: Run, truth: Floats, paper: Floats, names: Sequence[str] | None = None) -> str:
    rows = [*(names or numbered(len(truth))), "Mean"]
    errors = relative_errors(run.findings.sources, truth)
    return beside("Relative error, %:", ["Source", *run.samples.tracers, "Mean"], rows, errors, paper, ".1f")


def sequential_positions(run: Run) -> tuple[Floats, Floats]:
    """Sequential k-means with three clusters in every plane, as in the paper: positions and their shares."""
    window, planes = window_of_run(run), run.findings.details["planes"]
    positions, shares = sequential_k_means(window.to_unit(run.findings.points), planes, [3] * len(planes), run.seed)
    return window.from_unit(positions), shares


def sequential_sentence(run: Run, paper_count: int) -> str:
    _, shares = sequential_positions(run)
    return (
        f"Sequential k-means with three clusters a plane leaves {len(shares)} positions ({paper_count}). The "
        f"{paper_count} largest hold {shares[:paper_count].sum():.0%} of the points."
    )


def share_table(run: Run, paper: Mapping[int, float]) -> str:
    count = run.findings.diagnostics["count"]
    ours = dict(zip(count["finer_cuts"], count["share_in_largest"], strict=True))
    caption = f"Share of the points in the {len(run.findings.sources)} largest clusters:"
    rows = [["Share", *(f"{ours[cut]:.2f} ({share:.2f})" for cut, share in paper.items())]]
    return table(caption, ["Clusters", *map(str, paper)], rows)
