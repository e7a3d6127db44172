"""Sums of sources."""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from hug._typing import Floats
from hug._wording import listed
from hug.errors import HugError

_FIXED_COLUMNS = ("sample", "misfit", "unexplained", "outlier_probability", "charge_balance", "draw")

Combine = str | Iterable[str] | Mapping[str, str | Iterable[str]]


def combinations_in(given: Combine) -> dict[str, list[str]]:
    """From ``NAME=A+B``, several of those, or a mapping. A name with no sources takes back an earlier one."""
    pairs: Iterable[tuple[str, str | Iterable[str]]]
    if isinstance(given, Mapping):
        pairs = given.items()
    else:
        texts = [given] if isinstance(given, str) else list(map(str, given))
        for text in (text for text in texts if not re.fullmatch(r"\s*[^=\s][^=]*=[^=]*", text)):
            raise HugError(f"--combine takes NAME=A+B, as in old=soil+ground, not {text!r}. Repeat it for another.")
        pairs = [(text.partition("=")[0], text.partition("=")[2]) for text in texts]
    found: dict[str, list[str]] = {}
    for name, terms in pairs:
        if (name := str(name).strip()) in found:
            raise HugError(f"--combine gives {name} twice. Give each sum its own name.")
        found[name] = (terms.split("+") if terms.strip() else []) if isinstance(terms, str) else list(map(str, terms))
    return found


def members_of(name: str, terms: Sequence[str], sources: Sequence[str], rejected: Sequence[str] = ()) -> Floats:
    """One for each source that is in a sum, and zero for the others. A `rejected` candidate adds nothing."""
    if re.sub("_q[09]5$", "", name) in (*sources, *_FIXED_COLUMNS) or name.endswith(("_q05", "_q95")) or not name:
        raise HugError(f"--combine cannot call a sum {name!r}, which proportions.csv needs. Give it another name.")
    names, rest, members = [*sources, *rejected], list(terms), []
    while rest:
        # A source's own name may hold a plus sign.
        length = next((n for n in range(len(rest), 1, -1) if _place("+".join(rest[:n]), names) is not None), 1)
        term, rest = "+".join(rest[:length]).strip(), rest[length:]
        if (place := _place(term, names)) is None:
            raise HugError(f"--combine {name}: there is no source {term!r}. Choose among {listed(sources, 12)}.")
        if place in members:
            raise HugError(f"--combine {name} has {names[place]} twice. Name it once.")
        members.append(place)
    return np.isin(np.arange(len(sources)), members).astype(float)


def _place(term: str, names: list[str]) -> int | None:
    alike = [place for place, name in enumerate(names) if name.casefold() == term.strip().casefold()]
    return names.index(term.strip()) if term.strip() in names else alike[0] if len(alike) == 1 else None
