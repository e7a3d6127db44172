import pytest

from hug import FullHug


@pytest.fixture
def fit():
    """The findings of one seeded chain."""
    return lambda samples, **settings: (
        FullHug(**{"n_chains": 1, "random_state": 0} | settings).fit(samples).run_.findings
    )
