"""The random numbers, against NumPy's generator and against their intended laws."""

import numpy as np
import pytest
from scipy import stats

from hug._core.metropolis import Walker
from hug._core.planes import PreparedPlanes
from hug._core.settings import ChainSettings

BLOCK = 256


def walker_with(samples, seed, kernel=None, **settings):
    return Walker(PreparedPlanes(samples, [[0, 1]]), ChainSettings(**settings), seed, kernel)


def numpy_generator(words):
    generator = np.random.SFC64()
    generator.state = generator.state | {"state": {"state": np.array(words, dtype=np.uint64)}}
    return generator


def test_the_first_sources_are_numpys_uniform_numbers(unit_mixture):
    seed = np.random.SeedSequence(5).spawn(2)[1]
    expected = np.random.Generator(np.random.SFC64(seed)).random((64, 3))
    assert np.array_equal(walker_with(unit_mixture(10), seed, initial_sources=64).pattern, expected)


def test_proposals_come_from_numpys_bits(unit_mixture, kernel):
    walker = walker_with(unit_mixture(10), 1, kernel)
    streams = [numpy_generator(words) for words in walker.get_state()["chain_streams"].T]
    blocks = 40
    drawn = np.column_stack([stream.random_raw(blocks * 2 * BLOCK // len(streams)) for stream in streams])
    a, b, c, d = drawn.view(np.uint32).reshape(blocks, 4, BLOCK).transpose(1, 0, 2).reshape(4, -1)
    move, u, v = (a >> 8) / 2**24, (b >> 8) / 2**24, (c >> 8) / 2**24
    shift = np.where(d & 1, 0.3, -0.3) * np.sqrt(u) * np.exp(1j * np.pi * (v - 0.5))

    growth, pick, x, y, allowance = walker.skip_proposals(blocks * BLOCK).T
    assert np.array_equal(growth, np.select([move < 0.2, move < 0.4], [1, -1], 0))
    assert np.array_equal(pick * 2**24, (a & 255) << 16 | (b & 255) << 8 | (c & 255))
    np.testing.assert_allclose(x + 1j * y, np.where(growth > 0, u + 1j * v, shift), rtol=0, atol=2e-7)
    np.testing.assert_allclose(allowance, -np.log(((d >> 1) + 0.5) / 2**31), rtol=2e-7, atol=2e-7)


def test_proposals_follow_their_laws(unit_mixture):
    moves = {"birth_probability": 0.1, "death_probability": 0.3, "change_probability": 0.5, "change_radius": 0.25}
    growth, pick, x, y, allowance = walker_with(unit_mixture(10), 2, **moves).skip_proposals(200_000).T.astype(float)
    birth, death, idle = growth > 0, growth < 0, x > 2
    change = ~(birth | death | idle)
    counts = [kind.sum() for kind in (birth, death, change, idle)]
    assert stats.chisquare(counts, np.array([0.1, 0.3, 0.5, 0.1]) * len(x)).pvalue > 1e-3
    shift = (x + 1j * y)[change]
    uniforms = [pick[change], np.exp(-allowance[change]), np.abs(shift / 0.25) ** 2, np.angle(shift) / (2 * np.pi) % 1]
    for uniform in (*uniforms, x[birth], y[birth]):
        assert stats.kstest(uniform, "uniform").pvalue > 1e-3
    assert np.corrcoef(uniforms) == pytest.approx(np.eye(4), abs=0.015)
