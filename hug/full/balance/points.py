"""Where to evaluate each sample's proportions: points that follow its posterior, with their weights.

The posterior is close to a normal law cut off by the simplex. Its shares are drawn one after another, each between
the limits that the earlier ones leave (the GHK method; Hajivassiliou et al. 1996), but with heavier tails.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hug._typing import Floats
from hug.full.balance.likelihood import DEGREES_OF_FREEDOM, STUDENT_SCALE, Balance

_STEPS = 14
_TOWARD_LIMIT = 0.95
_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29)


@dataclass(frozen=True, eq=False)
class Peak:
    """A normal law near each sample's posterior: Laplace's method on a log scale (MacKay 1998)."""

    shares: Floats
    information: Floats
    """Samples x sources x sources: what the tracers tell of the shares."""
    barrier: Floats
    """Samples x sources: what the prior and the limits tell."""

    @classmethod
    def of(cls, balance: Balance, most: Floats, shapes: Floats | float = 1.0) -> Self:
        """Under a Dirichlet prior with these `shapes`, and with no share above `most`. Tiny shapes give the nearest
        mixture. Each step is Newton's on the primal and dual, with the covariance of the step before."""
        m, _, n = balance.gaps.shape
        most = np.broadcast_to(most, (m, n))
        t, is_limited = most / most.sum(axis=1, keepdims=True), (most < 1).any(axis=0)
        signs = np.hstack([np.eye(n), -np.eye(n)[:, is_limited]])
        ends = np.hstack([np.zeros((m, n)), most[:, is_limited] + 1e-9])
        wanted = np.broadcast_to(shapes, t.shape)
        wanted = np.hstack([wanted, wanted[:, is_limited].clip(max=1)])
        for step in range(_STEPS):
            if step % 2 == 0:
                information = balance.gaps.mT @ balance.solved(t, balance.gaps)
                distance = np.einsum("mi,mil,ml->m", t, information, t)
                power = DEGREES_OF_FREEDOM + balance.is_present.sum(axis=(1, 2))
                information *= (power / (DEGREES_OF_FREEDOM * STUDENT_SCALE + distance + n))[:, None, None]
            room, slope = ends + t @ signs, np.einsum("mil,ml->mi", information, t)
            if step == 0:
                dual = wanted.clip(1) / room
            barrier = (dual / room) @ np.abs(signs.T)
            move = np.einsum("mil,ml->mi", covariance_of(information, barrier), (wanted / room) @ signs.T - slope)
            dual_move = (wanted - dual * (move @ signs)) / room - dual
            t, dual = t + _stride(room, move @ signs) * move, dual + _stride(dual, dual_move) * dual_move
        return cls(t, information, (wanted / (ends + t @ signs) ** 2) @ np.abs(signs.T))


def covariance_of(information: Floats, diagonal: Floats) -> Floats:
    """The inverse of their sum, among changes of the shares that add up to zero."""
    n = information.shape[1]
    basis = np.vstack([np.eye(n - 1), -np.ones(n - 1)])
    precision = basis.T @ (information + diagonal[:, :, None] * np.eye(n)) @ basis
    precision[:, range(n - 1), range(n - 1)] *= 1 + 1e-12
    return np.asarray(basis @ np.linalg.inv(precision) @ basis.T)


def _stride(values: Floats, moves: Floats) -> Floats:
    return np.asarray(1 / np.maximum((-moves / (_TOWARD_LIMIT * values)).max(axis=1, keepdims=True), 1))


@dataclass(frozen=True, eq=False)
class Points:
    shares: Floats
    """Samples x sources x points."""
    log_volumes: Floats
    """Samples x points: the part of the simplex that each point stands for."""

    @classmethod
    def around(cls, peak: Peak, most: Floats, count: int, turns: Floats) -> Self:
        """`turns`, one number for each sample, shift a Kronecker lattice, so that its gaps differ between samples."""
        m, n = peak.shares.shape
        covariance = covariance_of(peak.information, peak.barrier)
        t, log_volumes = np.empty((m, n, count)), np.full((m, count), -np.log(count))
        centres, left = np.repeat(peak.shares[:, :, None], count, axis=2), np.ones((m, count))
        for i in range(n - 1):
            sd = np.sqrt(covariance[:, i, i].clip(1e-30))[:, None]
            least, highest = (
                (left - most[..., i + 1 :].sum(axis=-1, keepdims=True)).clip(0),
                np.minimum(left, most[..., [i]]),
            )
            low, high = (_student_mass((end - centres[:, i]) / sd) for end in (least, highest))
            steps = np.arange(count) * (np.sqrt(_PRIMES[i]) if i else 1 / count)
            mass = (low + (high - low) * ((steps + turns[:, None] * np.sqrt(_PRIMES[i])) % 1)).clip(1e-15, 1 - 1e-15)
            spread = 2 * mass * (1 - mass)
            t[:, i] = np.clip(centres[:, i] + sd * (2 * mass - 1) / np.sqrt(spread), least, highest)
            log_volumes += np.log(sd * (high - low).clip(1e-300) / (spread * np.sqrt(spread)))
            gain = covariance[:, :, i] / sd**2
            centres[:, i + 1 : -1] += gain[:, i + 1 : -1, None] * (t[:, i] - centres[:, i])[:, None]
            covariance = covariance - gain[:, :, None] * covariance[:, None, i]
            left -= t[:, i]
        t[:, -1] = left
        return cls(t.clip(1e-12), log_volumes)


def _student_mass(z: Floats) -> Floats:
    """The distribution function with two degrees of freedom."""
    return np.asarray(0.5 + z / (2 * np.sqrt(2 + z * z)))


def turns_of(values: Floats) -> Floats:
    """A number in [0, 1000) for each row that depends on its values alone, and hardly on their rounding."""
    prints = np.zeros(len(values), np.uint32)
    for column in np.frexp(np.nan_to_num(values))[0].astype(np.float32).view(np.uint32).T:
        prints = (prints ^ column ^ (prints >> 15)) * np.uint32(0x9E3779B9)
    return prints.astype(np.float64) * (1000 / 2**32)
