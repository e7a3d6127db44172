"""Rows in groups of equal cells."""

from collections.abc import Hashable, Iterable

import numpy as np

from hug._typing import Ints


def codes_of(items: Iterable[Hashable]) -> Ints:
    """A number for each distinct item, from 0 in order of appearance."""
    items = list(items)
    codes = {item: code for code, item in enumerate(dict.fromkeys(items))}
    return np.fromiter(map(codes.__getitem__, items), np.int64, len(items))


def crossed(first: Ints, second: Ints) -> Ints:
    """A number for each distinct pair of codes, from 0."""
    return np.unique(first * count_of(second) + second, return_inverse=True)[1]


def count_of(codes: Ints) -> int:
    """The number of groups."""
    return int(codes.max()) + 1


def first_rows(codes: Ints) -> Ints:
    """Where each group first appears."""
    return np.unique(codes, return_index=True)[1]


def rows_by_group(codes: Ints) -> list[Ints]:
    """The rows of each group, in order."""
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])
