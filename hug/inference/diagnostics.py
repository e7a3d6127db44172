"""The diagnostics that every model gives. They are plain dicts at run time, and go into summary.json as they are."""

from typing import NotRequired, TypedDict


class CountEvidence(TypedDict):
    """Why there are so many sources. A model adds its own figures in a subclass."""

    chosen_by: str
    """The word "user" if the number was given, and else the model's name for its rule."""
    text: str
    clear: bool
    """Whether the evidence singles out one number."""
    counts: list[int]
    support: list[float]
    """For each of `counts`."""
    support_label: str
    """What `support` measures, as the title of an axis."""


class ChainAgreement(TypedDict):
    """Whether independent chains found the same sources. The figures are absent if they could not be compared."""

    agree: bool | None
    """None for one chain."""
    text: str
    counts: NotRequired[list[int]]
    """The number of sources that each chain finds alone."""
    distances: NotRequired[list[float]]
    """For each source, the widest gap between two chains: RMS over tracers, in the samples' ranges."""
    tolerance: NotRequired[float]
    """The widest gap that counts as agreement."""
    r_hat: NotRequired[list[float]]
    """For each source, the largest split R-hat of its values as reported. NaN for one that is fixed."""
    effective_draws: NotRequired[list[float]]
    """Their least effective sample size."""
    posterior_r_hat: NotRequired[list[float]]
    posterior_effective_draws: NotRequired[list[float]]
    """The same two figures before the draws were widened for the model's own error."""
