"""The answers as tables, and as further columns of proportions.csv."""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hug._typing import Floats
from hug.results.questions import Answers, Times

GROUPS, LOADS, DRAWS = "groups.csv", "loads.csv", "draws.csv"
DIFFERENCES, COVARIATE = "differences.csv", "covariate.csv"
HEADERS = {
    GROUPS: ["group", "source", "mean", "q05", "q95"],
    LOADS: ["group", "tracer", "source", "mean", "q05", "q95"],
    DRAWS: ["sample", "draw"],
}
"""How each of the files that are written on request begins."""


class Table(NamedTuple):
    header: list[str]
    rows: Iterable[Sequence[Any]]


def groups_table(answers: Answers) -> Table:
    return _by_part(["group"], [[group] for group in answers.groups], answers.parts, answers.shares)


def loads_table(answers: Answers) -> Table:
    keys = list(itertools.product(answers.groups, answers.solutes))
    return _by_part(["group", "tracer"], keys, answers.parts, answers.loads.reshape(3, len(keys), len(answers.parts)))


def answer_tables(answers: Answers | None) -> dict[str, Table]:
    if answers is None:
        return {}
    tables = {GROUPS: groups_table(answers)} | ({LOADS: loads_table(answers)} if answers.solutes else {})
    if answers.differences:
        pairs = [[answers.groups[at] for at in pair] for pair in answers.differences.pairs.tolist()]
        tables[DIFFERENCES] = _by_part(["group", "versus"], pairs, answers.parts, answers.differences.shares)
    if answers.curve:
        tables[COVARIATE] = _by_part(
            ["value"], answers.curve.values[:, None].tolist(), answers.parts, answers.curve.shares
        )
    return tables


def _by_part(header: list[str], keys: Sequence[Sequence[Any]], parts: Sequence[str], figures: Floats) -> Table:
    rows = ([*key, part, *figures[:, k, p].tolist()] for k, key in enumerate(keys) for p, part in enumerate(parts))
    return Table([*header, "source", "mean", "q05", "q95"], rows)


def further_columns(answers: Answers, taken: Sequence[str], *, has_intervals: bool) -> dict[str, list[Any]]:
    """The combinations, and then the group, time, flow and covariate, under headings that are not `taken`."""
    columns: dict[str, list[Any]] = {}
    for place, name in enumerate(answers.combinations):
        for suffix, values in zip(("", "_q05", "_q95"), answers.combined[: 3 if has_intervals else 1], strict=False):
            columns[name + suffix] = values[:, place].tolist()
    context, names = answers.context, (*answers.context.groups, None)
    carried = {
        "group": None if context.membership is None else [names[place] for place in context.membership.tolist()],
        "time": None if context.times is None else _spelt(context.times),
        "flow": None if context.flows is None else context.flows.tolist(),
    }
    if context.covariate is not None and [*context.labels.values()].count(context.labels["covariate"]) == 1:
        carried["covariate"] = context.covariate.tolist()
    for role, cells in carried.items():
        if cells is not None:
            label = context.labels[role]
            columns[f"{label}_{role}" if label in (*taken, *columns) else label] = cells
    return columns


def answers_summary(answers: Answers) -> dict[str, Any]:
    return {
        "columns": answers.context.labels,
        "weighted_by": answers.weighting,
        "samples": dict(zip(answers.groups, answers.counts.tolist(), strict=True)),
        "notes": answers.context.notes,
        "effects": answers.effects,
    }


def _spelt(times: Times) -> list[Any]:
    """Dates as ISO 8601, which nobody can misread, with the space that spreadsheets need."""
    if times.dtype.kind == "f":
        return list(times.tolist())
    days = times.astype("datetime64[D]")
    texts = np.datetime_as_string(days if (np.isnat(days) | (days == times)).all() else times.astype("datetime64[s]"))
    return [None if text == "NaT" else text.replace("T", " ") for text in texts.tolist()]
