"""Each sample's proportions under draws of the parameters. A sample's result does not depend on the others."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from hug._core.mixture import MixtureChain, step_count
from hug._typing import Floats
from hug.full.parameters import Parameters
from hug.full.problem import Cells, Prior, Table, padded_rows
from hug.full.start import first_shares

_BLOCK_SAMPLES = 2048
_BURN_IN = 60
_SWEEPS_PER_DRAW = 4


@dataclass(frozen=True, eq=False)
class Shares:
    mean: Floats
    interval: Floats
    """(q05, q95) x samples x sources."""
    outlier_probability: Floats


def shares_of(table: Table, prior: Prior, draws: Parameters, widened: Floats) -> Shares:
    """`widened` holds each draw's sources with the allowance for model error, which the intervals take on."""
    onward = [_carrying(*pair) for pair in zip(draws.sources, np.roll(draws.sources, -1, axis=0), strict=True)]
    outward = [_carrying(*pair) for pair in zip(draws.sources, widened, strict=True)]
    starts = range(0, len(table.values), _BLOCK_SAMPLES)
    blocks = [_block(table.rows(slice(at, at + _BLOCK_SAMPLES)), prior, draws, onward, outward) for at in starts]
    mean, interval, gross = (np.concatenate(parts, axis=-1) for parts in zip(*blocks, strict=True))
    mean /= mean.sum(axis=0)
    interval = np.array([np.minimum(interval[0], mean), np.maximum(interval[1], mean)])
    is_empty = np.isnan(table.values).all(axis=1)
    mean[..., is_empty] = interval[..., is_empty] = gross[is_empty] = np.nan
    return Shares(mean.T.copy(), interval.transpose(0, 2, 1).copy(), gross)


def _block(
    table: Table, prior: Prior, draws: Parameters, onward: list[Floats], outward: list[Floats]
) -> tuple[Floats, Floats, Floats]:
    m, parameters = len(table.values), draws.vector[0].copy()
    shares = padded_rows(first_shares(table, draws.sources[0]), 1 / draws.n)
    random = np.random.SFC64(0).state["state"]["state"].copy()
    chain = MixtureChain(Cells(table), prior, parameters, np.zeros(step_count(draws.n, draws.tracers)), shares, random)
    chain.run(1, _BURN_IN // 4, trust_cells=True, shares_only=True)
    chain.run(1, _BURN_IN, shares_only=True)
    total, gross, widened = np.zeros((draws.n, m)), np.zeros(m), []
    for vector, to_next, to_widened in zip(draws.vector, onward, outward, strict=True):
        parameters[:] = vector
        chain.run(1, _SWEEPS_PER_DRAW, shares_only=True)
        total += shares[:, :m]
        gross += chain.has_gross_cell()
        widened.append(_carried(shares, to_widened)[:, :m])
        shares[:] = _carried(shares, to_next)
    return total, np.quantile(widened, (0.05, 0.95), axis=0).astype(float), gross / len(widened)


def _carrying(sources: Floats, others: Floats) -> Floats:
    """Row i gives source i as a mixture of `others`: the least change of shares that keeps a sample in place."""
    centred = others - others.mean(axis=0)
    ridged = centred @ centred.T + 0.01 * np.eye(len(others))
    return np.asarray(np.eye(len(others)) + np.linalg.solve(ridged, centred @ (sources - others).T).T)


def _carried(shares: NDArray[np.float32], carrying: Floats) -> NDArray[np.float32]:
    # Not a matrix product: BLAS rounds a sample differently according to its place in the table.
    moved = (carrying.astype(np.float32)[:, :, None] * shares[:, None]).sum(axis=0)
    moved = np.where(moved > 0, moved, np.minimum(shares, np.float32(1e-3)))
    return np.asarray(moved / moved.sum(axis=0))
