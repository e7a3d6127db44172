"""What the comments of a USGS RDB file say about its columns, which are named only by parameter codes."""

import re
from itertools import takewhile

_PARAMETER = re.compile(r"#\s+P?(\d{5})\s+- (.+)", re.I)
_SERIES = re.compile(r"#\s+(\d+)\s+(\d{5})\s+(?:(\d{5})\s+)?(\D.+)")
_UNITS = {
    "milligrams per liter": "mg/L",
    "micrograms per liter": "µg/L",
    "nanograms per liter": "ng/L",
    "milliequivalents per liter": "meq/L",
    "microequivalents per liter": "µeq/L",
    "milligrams per kilogram": "mg/kg",
    "micrograms per kilogram": "µg/kg",
    "microsiemens per centimeter": "µS/cm",
    "picocuries per liter": "pCi/L",
    "per mil": "‰",
}
_BASES = {"nitrogen": "N", "phosphorus": "P", "nitrate": "NO3", "nitrite": "NO2", "calcium carbonate": "CaCO3"}

FORMAT_CODE = re.compile(r"(?:\d{1,4}[sdn])+")
"""A cell of the row under the header, which gives each column's width and type."""


def descriptions_in(lines: list[str]) -> dict[str, str]:
    """Each column's description, by its name in lower case."""
    descriptions = {}
    for line in takewhile(lambda line: not line or line.startswith("#"), lines):
        if parameter := _PARAMETER.match(line):
            descriptions[f"p{parameter[1]}"] = parameter[2].strip()
        elif series := _SERIES.match(line):
            descriptions["_".join(filter(None, series.groups()[:3]))] = series[4].strip()
    return descriptions


def unit_in(description: str) -> str:
    """The unit of a parameter that can be a tracer, such as ``mg/L as N``; otherwise empty."""
    for words, unit in _UNITS.items():
        _, found, rest = description.partition(words)
        if found:
            basis = rest.removeprefix(" as ") if rest.startswith(" as ") else ""
            return f"{unit} as {_BASES.get(basis, basis)}" if basis else unit
    return ""
