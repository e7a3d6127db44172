"""Each sample's proportions under draws of the parameters. A sample's result does not depend on the others."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from hug._core.mixture import MixtureChain
from hug._typing import Floats
from hug.full.fitting.fitter import chain_state
from hug.full.fitting.parameters import Parameters
from hug.full.fitting.starting_point import first_shares
from hug.full.inputs.cells import Cells, Table
from hug.full.inputs.problem import Prior
from hug.full.inputs.scaling import Scaling

_BLOCK_SAMPLES = 512
_BURN_IN = 60
_SWEEPS_PER_DRAW = 3

Singles = NDArray[np.float32]


@dataclass(frozen=True, eq=False)
class Shares:
    """NaN for a sample that has no value."""

    mean: Floats
    interval: Floats
    """(q05, q95) x samples x sources."""
    outlier_probability: Floats


@dataclass(frozen=True, eq=False)
class Posterior:
    """All that it takes to give any sample its shares."""

    scaling: Scaling
    draws: Parameters
    widened: Floats
    """Each draw's sources with the allowance for model error, which the shares' intervals take on."""
    most_share: Floats

    def shares(self, table: Table) -> Shares:
        parts = [
            (total, np.quantile(draws, (0.05, 0.95), axis=0).astype(float), odd)
            for total, draws, odd in self._blocks(table)
        ]
        mean, interval, odd = (np.concatenate(blocks, axis=-1) for blocks in zip(*parts, strict=True))
        mean /= mean.sum(axis=0)
        interval = np.array([np.minimum(interval[0], mean), np.maximum(interval[1], mean)])
        is_empty = np.isnan(table.values).all(axis=1)
        mean[..., is_empty] = interval[..., is_empty] = odd[is_empty] = np.nan
        return Shares(mean.T.copy(), interval.transpose(0, 2, 1).copy(), odd)

    def share_draws(self, table: Table) -> Iterator[Singles]:
        """Draws x samples x sources, for one block of samples after another. A draw is joint over all samples, and
        goes with the same row of `widened`."""
        for at, (_, draws, _) in enumerate(self._blocks(table)):
            draws[..., np.isnan(table.values[at * _BLOCK_SAMPLES :][:_BLOCK_SAMPLES]).all(axis=1)] = np.nan
            yield draws.transpose(0, 2, 1)

    @cached_property
    def _carryings(self) -> tuple[Singles, Singles]:
        """From each draw to the next, and to its widened self."""
        sources, widened = (self.scaling.straightened(each) for each in (self.draws.sources, self.widened))
        return _carrying(sources, np.roll(sources, -1, axis=0)), _carrying(sources, widened)

    def _blocks(self, table: Table) -> Iterator[tuple[Floats, Singles, Floats]]:
        for at in range(0, len(table.values), _BLOCK_SAMPLES):
            yield self._block(table.rows(slice(at, at + _BLOCK_SAMPLES)))

    def _block(self, table: Table) -> tuple[Floats, Singles, Floats]:
        m, draws, cells = len(table.values), self.draws, Cells(table, self.scaling)
        cells.keys[:m] = table.fingerprints
        start = draws.like(draws.vector[0].copy())
        state = chain_state(cells, start, first_shares(table, self.scaling, start.sources), np.random.default_rng(0))
        shares, counts = state["shares"], cells.present.sum(axis=0)
        shares[:] = self._limited(shares)
        chain = MixtureChain(cells, Prior.of_held(self.most_share, draws.tracers), state, draws.factors)
        chain.run(1, _BURN_IN // 4, trust_cells=True, shares_only=True)
        chain.run(1, _BURN_IN, shares_only=True)
        # Twice as far out as any sample of a normal law, which only the Student law's tail can hold.
        farthest = 4 * (counts + 5 * np.sqrt(counts))
        total, odd, widened = np.zeros(shares.shape), np.zeros(len(counts)), []
        for vector, to_next, to_widened in zip(draws.vector, *self._carryings, strict=True):
            start.vector[:] = vector
            chain.run(1, _SWEEPS_PER_DRAW, shares_only=True)
            total += shares
            odd += (state["sound"].sum(axis=0) < counts) | (chain.distances() > farthest)
            widened.append(self._limited(_carried(shares, to_widened))[:, :m])
            shares[:] = self._limited(_carried(shares, to_next))
        return total[:, :m], np.array(widened), odd[:m] / len(widened)

    def _limited(self, shares: Singles) -> Singles:
        """What exceeds a limit goes to the other sources, by the room that each has."""
        if (self.most_share >= 1).all():
            return shares
        most = self.most_share.astype(np.float32)[:, None]
        kept = np.minimum(shares, most)
        room = most - kept
        return np.asarray(kept + room * (shares - kept).sum(axis=0) / room.sum(axis=0).clip(1e-9))


def _carrying(sources: Floats, others: Floats) -> Singles:
    """For each draw, row i gives source i as a mixture of `others`: the least change that keeps a sample in place."""
    centred, unit = others - others.mean(axis=1, keepdims=True), np.eye(others.shape[1])
    change = np.linalg.solve(centred @ centred.mT + 0.01 * unit, centred @ (sources - others).mT)
    return np.asarray(unit + change.mT, np.float32)


def _carried(shares: Singles, carrying: Singles) -> Singles:
    # Not a matrix product: BLAS rounds a sample differently according to its place in the table.
    moved = (carrying[:, :, None] * shares[:, None]).sum(axis=0)
    moved = np.where(moved > 0, moved, np.minimum(shares, np.float32(1e-3)))
    return np.asarray(moved / moved.sum(axis=0)).clip(np.float32(1e-10))
