"""How the tracers were chosen."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hug._version import __version__
from hug._wording import counted, joined
from hug.results.methods.references import Methods


def of_screening(tracers: Sequence[str], rows: Sequence[Mapping[str, Any]], kept: Sequence[str] = ()) -> Iterator[str]:
    tests = []
    if any(row["disagreement"] is not None for row in rows):
        tests.append("by comparing each with the value that a mass balance of the others predicts")
    if any(row["disagreement"] is None and row["r_squared"] is not None for row in rows):
        where = ", where that was not possible," * bool(tests)
        tests.append(f"{where} by regressing the ranks of each on the principal components of the others")
    if tests:
        how = " or".join(tests).lstrip()
        yield (
            f"The {counted(len(tracers), 'analyte')} were screened for conservative mixing {how}, with stricter limits "
            "for those that often react."
        )
    if aside := [name for name, row in zip(tracers, rows, strict=True) if not row["used"]]:
        names = joined(aside) if len(aside) <= 12 else counted(len(aside), "analyte")
        yield f"Screening set aside {names}."
    elif tests:
        yield "None was set aside."
    if kept and (tests or aside):
        yield f"The use of {joined(kept)} was decided beforehand."


def screening_methods(tracers: Sequence[str], rows: Sequence[Mapping[str, Any]], *, has_space: bool) -> Methods:
    """For `hug screen`, which fits nothing."""
    used = [name for name, row in zip(tracers, rows, strict=True) if row["used"]]
    sentences = [*of_screening(tracers, rows), f"The tracers chosen, with Hug {__version__}, were {joined(used)}."]
    if has_space:
        sentences.append(
            "The mixing space was described by the principal components of the standardised tracers (Christophersen "
            "and Hooper 1992), and its dimension examined by the eigenvalues and residuals (Hooper 2003)."
        )
    return Methods.of(sentences, __version__)
