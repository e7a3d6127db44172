"""How long a chain runs, and how fast it cools."""

from hug._core.settings import ChainSettings
from hug.errors import HugError
from hug.inference.checks import require_integer

PAPER_ITERATIONS = ChainSettings.iterations

# The quick schedule holds the time steady. A step's cost grows about as the square root of a large table's length.
_LARGE_TABLE = 1000
_QUICK_STEPS = 21_000_000
_FEWEST_QUICK_ITERATIONS, MOST_QUICK_ITERATIONS = 350, 35_000


def iterations_of(schedule: str, iterations: int | None, steps_per_iteration: int, n_samples: int) -> int:
    """`iterations` if given, and else the length of the named schedule."""
    if schedule not in ("quick", "paper"):
        raise HugError(f"schedule must be 'quick' or 'paper', not {schedule!r}.")
    if iterations is not None:
        return require_integer("iterations", iterations, 1)
    if schedule == "paper":
        return PAPER_ITERATIONS
    steps = int(_QUICK_STEPS / max(1, n_samples / _LARGE_TABLE) ** 0.5)
    return min(max(steps // steps_per_iteration, _FEWEST_QUICK_ITERATIONS), MOST_QUICK_ITERATIONS)


def compressed_cooling_rate(iterations: int) -> float:
    """The rate at which a run of this length passes the paper's temperatures at the same shares of its length."""
    return float(ChainSettings.cooling_rate ** (PAPER_ITERATIONS / iterations))
