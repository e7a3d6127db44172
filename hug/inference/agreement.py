"""Whether independent chains found the same sources."""

import itertools
from collections.abc import Sequence

import numpy as np

from hug._typing import Floats
from hug.inference.diagnostics import ChainAgreement
from hug.inference.scores import distances

TOLERANCE = 0.1
"""Chains agree on a source if they place it within this share of the samples' range (RMS over tracers)."""
_ADVICE = "Run more chains or iterations, or try another number of sources."


def chain_agreement(
    by_chain: Floats,
    names: Sequence[str],
    counts: Sequence[int],
    ranges: Floats,
    *,
    counted: bool,
    advice: str = _ADVICE,
) -> ChainAgreement:
    """The verdict and its figures. Chains must share a count only if it was `counted`, not given."""
    if len(counts) == 1:
        return {"agree": None, "text": "Only one chain ran, so agreement between chains was not checked."}
    if np.isnan(by_chain).any():
        return {"agree": False, "text": "The chains are too short to be compared. Run more iterations."}
    gaps = np.max([distances(*pair[::-1], ranges) for pair in itertools.combinations(by_chain, 2)], axis=0)
    close, same_count = bool(gaps.max() <= TOLERANCE), len(set(counts)) == 1 or not counted
    places = f"{gaps.max():.1%} of the samples' range (the tolerance is {TOLERANCE:.0%})"
    if close and same_count:
        text = f"The {len(counts)} chains agree: they place every source within {places}."
    else:
        faults = [] if same_count else [f"they count from {min(counts)} to {max(counts)} sources"]
        faults += [] if close else [f"their positions of {names[int(gaps.argmax())]} differ by {places}"]
        text = f"The {len(counts)} chains disagree: {', and '.join(faults)}. {advice}"
    return {
        "agree": close and same_count,
        "text": text,
        "counts": list(counts),
        "distances": gaps.tolist(),
        "tolerance": TOLERANCE,
    }
