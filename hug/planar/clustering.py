"""The paper's ways of grouping saved sources: k-means, sequential k-means and Ward's tree."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.cluster.vq import ClusterError, kmeans2

from hug._typing import Floats, Ints
from hug.errors import HugError
from hug.inference.scores import matched
from hug.planar.patterns import Patterns

# Ward's method holds the distance between every two points.
_MOST_LEAVES = 2000
_LLOYD_ROUNDS = 30


def n_distinct(points: Floats) -> int:
    """The most clusters that the points can be cut into."""
    return len(np.unique(points, axis=0))


def k_means(points: Floats, n: int, seed: int, restarts: int = 10, guess: Floats | None = None) -> Ints:
    """The cluster of each point. Clusters are numbered by their median in the first tracer, lowest first.

    `guess` is one more start, if it has `n` centres. In a haze every random start can miss a faint clump.
    """
    rng = np.random.default_rng(seed)
    starts: list[tuple[int | Floats, str]] = [(n, "++")] * restarts
    if guess is not None and len(guess) == n:
        starts.append((guess, "matrix"))
    cuts = []
    for start, kind in starts if n_distinct(points) >= n else ():
        with suppress(ClusterError):
            centres, labels = kmeans2(points, start, iter=_LLOYD_ROUNDS, minit=kind, missing="raise", rng=rng)
            cuts.append((((points - centres[labels]) ** 2).sum(), labels))
    if not cuts:
        raise HugError(
            f"The saved patterns hold only {n_distinct(points)} distinct positions, too few for {n} sources. Ask for "
            "fewer sources, or run more iterations."
        )
    _, labels = min(cuts, key=lambda cut: cut[0])
    ranks = np.argsort(np.argsort(cluster_medians(points, labels)[:, 0], kind="stable"))
    return np.asarray(ranks[labels], dtype=np.int64)


def cluster_medians(points: Floats, labels: Ints) -> Floats:
    """Clusters x tracers: the paper's proposed pattern."""
    return np.array([np.median(points[labels == cluster], axis=0) for cluster in range(labels.max() + 1)])


def sources_by_chain(chains: Sequence[Patterns], pooled: Floats, ranges: Floats, seed: int) -> Floats:
    """Chains x sources x tracers: what each chain gives when clustered alone, paired with the pooled sources."""
    alone = []
    for chain in chains:
        labels = k_means(chain.points, min(len(pooled), n_distinct(chain.points)), seed, guess=pooled)
        alone.append(matched(cluster_medians(chain.points, labels), pooled, ranges))
    return np.array(alone)


def sequential_k_means(points: Floats, planes: Ints, counts: Sequence[int], seed: int) -> tuple[Floats, Floats]:
    """In each plane in random order, cut the points into that plane's count of clusters and move them to the centres.

    Returns the distinct positions that remain, and the share of the points at each, largest first.
    """
    points = points.copy()
    for plane in np.random.default_rng(seed).permutation(len(planes)):
        view = points[:, planes[plane]]
        labels = k_means(view, min(counts[plane], n_distinct(view)), seed, restarts=3)
        centres = np.array([view[labels == cluster].mean(axis=0) for cluster in range(labels.max() + 1)])
        points[:, planes[plane]] = centres[labels]
    positions, sizes = np.unique(points, axis=0, return_counts=True)
    order = np.argsort(-sizes, kind="stable")
    return positions[order], sizes[order] / len(points)


def share_in_largest(points: Floats, n_largest: int, n_clusters: int, seed: int) -> float:
    """The share of the points in the `n_largest` largest of `n_clusters` k-means clusters."""
    sizes = np.bincount(k_means(points, n_clusters, seed, restarts=3))
    return float(np.sort(sizes)[-n_largest:].sum() / len(points))


def ward_tree(points: Floats, seed: int) -> tuple[Floats, Ints]:
    """SciPy's linkage matrix of Ward's method, and the row of each leaf. A large cloud is thinned at random."""
    leaves = np.sort(np.random.default_rng(seed).permutation(len(points))[:_MOST_LEAVES])
    return linkage(points[leaves], method="ward"), leaves
