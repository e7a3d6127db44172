"""What the commands say about the proportions of samples and of groups."""

import numpy as np

from hug._typing import Floats
from hug.cli.terminal import say, show_table, warn
from hug.results.findings import Findings
from hug.results.questions import Answers
from hug.tables.samples import Samples

_MOST_ROWS = 20
_MOST_SOURCES = 20
"""Groups that were fitted each alone may have far more than a terminal can show."""


def show_proportions(samples: Samples, findings: Findings) -> None:
    if len(findings.names) > _MOST_SOURCES:
        return
    intervals = findings.proportion_intervals
    sides = np.full((2, *findings.proportions.shape), np.nan) if intervals is None else intervals
    figures = np.array([findings.proportions, *sides])
    rows = [
        [name, *_percentages(figures[:, row]), "unexplained" if findings.unexplained[row] else ""]
        for row, name in enumerate(samples.ids[:_MOST_ROWS])
    ]
    say("Proportions" + ("" if intervals is None else ", with 90% intervals"), style="bold")
    show_table(["sample", *findings.names, ""], rows)
    if len(samples.ids) > _MOST_ROWS:
        say(f"The other {len(samples.ids) - _MOST_ROWS:,} samples are in proportions.csv.\n")


def show_answers(answers: Answers) -> None:
    context = answers.context
    if len(answers.parts) - len(answers.combinations) <= _MOST_SOURCES:
        _show_means(answers)
    for text in (effect["text"] for effect in answers.effects.values()):
        say(f"{text}\n")
    if context.notes:
        say("\n".join([*context.notes, ""]))
    warn(context.warnings)


def _show_means(answers: Answers) -> None:
    groups, context = answers.groups, answers.context
    shown = [*range(len(groups) - 1)[:_MOST_ROWS], len(groups) - 1]
    intervals = "" if np.isnan(answers.shares[1]).all() else ", with 90% intervals"
    say(f"{answers.mean_name.capitalize()} proportions{intervals}", style="bold")
    show_table(
        [context.labels.get("group", ""), "samples", *answers.parts],
        ([groups[g], f"{answers.counts[g]:,}", *_percentages(answers.shares[:, g])] for g in shown),
    )
    if len(shown) < len(groups):
        say(f"The other {len(groups) - len(shown):,} groups are in groups.csv.\n")
    if answers.solutes:
        load = "" if context.flows is None else "'s load"
        say(f"Where each solute{load} comes from, over all samples", style="bold")
        rows = ([solute, *_percentages(answers.loads[:, -1, k])] for k, solute in enumerate(answers.solutes))
        show_table(["", *answers.parts], rows)


def _percentages(figures: Floats) -> list[str]:
    """From (mean, q05, q95) x sources."""
    return [
        "" if np.isnan(mean) or high == 0 else f"{mean:.0f}%" + ("" if np.isnan(low) else f" ({low:.0f} to {high:.0f})")
        for mean, low, high in (100 * figures.T).tolist()
    ]
