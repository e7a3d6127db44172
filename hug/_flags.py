"""Messages are written for the command line. This puts their flags as Python's keywords."""

import re

# The other flags are keywords as they stand, with underscores.
_KEYWORDS = {
    "carrier": "carriers",
    "chains": "n_chains",
    "jobs": "n_jobs",
    "kept": "n_kept",
    "saved": "n_saved",
    "seed": "random_state",
    "sources": "n_sources",
}
_WHOLE = {
    "--model full": "FullHug",
    "--model planar": "PlanarHug",
    "--no-transpose": "transpose=False",
    "--overwrite": "overwrite=True",
    "--schedule paper": "schedule='paper'",
    "--transpose": "transpose=True",
    "--try-water dilute": "candidates=hug.standard_water('dilute', samples)",
    "--try-water seawater": "candidates=hug.standard_water('seawater', samples)",
}
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?(?![\w%=]|\.\d)"
_FLAG = re.compile(
    rf"""`[^`]*`  # a whole command, which stays
    | (?<![^\s(]) (?P<flag>
        (?:{"|".join(map(re.escape, _WHOLE))}) (?![\w-])
        | --(?P<name>[a-z]+(?:-[a-z]+)*) \b (?:[ =] (?P<value>{_NUMBER} | '[^']*' | "[^"]*"))?
    )""",
    re.VERBOSE,
)


def in_python_terms(message: str) -> str:
    """``Compare with --sources 4`` becomes ``Compare with `n_sources=4```."""
    return _FLAG.sub(lambda found: f"`{_keyword(found)}`" if found["flag"] else found[0], message)


def python_equivalents(message: str) -> dict[str, str]:
    """Each flag of the message, and its keyword."""
    return {found["flag"]: _keyword(found) for found in _FLAG.finditer(message) if found["flag"]}


def _keyword(found: re.Match[str]) -> str:
    if found["name"] is None:
        return _WHOLE[found["flag"]]
    keyword = _KEYWORDS.get(found["name"], found["name"].replace("-", "_"))
    return f"{keyword}={found['value']}" if found["value"] else keyword
