"""A simulated study to learn on: four sites along a mountain stream, through two seasons of snowmelt."""

from datetime import date, timedelta
from os import PathLike
from pathlib import Path

import numpy as np

from hug._typing import Floats
from hug.results.mean_tables import Table
from hug.runs import folder
from hug.runs.atomic import replacing, require_new_files
from hug.tables.writing import write_csv

_LABEL = "# Simulated by hug example. These are not measurements of a real stream."
_TRACERS = ["Ca (mg/L)", "Mg (mg/L)", "Na (mg/L)", "Cl (mg/L)", "SiO2 (mg/L)", "NO3 (mg/L)", "d18O (permil)"]
_NITRATE, _OXYGEN = 5, 6
_END_MEMBERS = {
    "snowmelt": [0.9, 0.2, 0.4, 0.5, 0.6, 0.9, -17.5],
    "soil water": [6.0, 1.4, 4.5, 5.2, 12.0, 3.2, -12.4],
    "groundwater": [32.0, 9.0, 6.0, 1.8, 8.5, 1.6, -14.8],
}
_SITES = {
    # Easting and northing in metres, baseflow in L/s, and the peaks of snowmelt and soil water as multiples of it.
    "Headwater": (1200, 7400, 12, 9.0, 1.0),
    "Meadow": (3100, 5600, 35, 5.0, 3.5),
    "Gorge": (3900, 3000, 110, 3.0, 1.2),
    "Outlet": (6800, 1300, 210, 2.0, 0.8),
}
_PEAKS = {date(2023, 5, 25): 1.0, date(2024, 5, 12): 0.7}
"""The day of the greatest melt, and its strength."""
_DAYS = np.arange(-35, 78, 14)
_REPLICATES = 8


def write_example(directory: str | PathLike[str], *, overwrite: bool = False) -> list[Path]:
    """Write stream.csv, end-members.csv and true-proportions.csv, and return their paths."""
    tables = {Path(directory) / name: table for name, table in _simulated().items()}
    folder.create(Path(directory))
    require_new_files(list(tables), overwrite=overwrite)
    for path, table in tables.items():
        with replacing(path) as file:
            print(_LABEL, file=file)
            write_csv(file, *table)
    return list(tables)


def _simulated() -> dict[str, Table]:
    rng = np.random.default_rng(1)
    means = np.array(list(_END_MEMBERS.values()))
    stream: list[list[object]] = []
    truth = []
    for peak, strength in _PEAKS.items():
        for day in _DAYS.tolist():
            pulses = strength * np.exp(-0.5 * ((day - np.array([0, 25])) / [16, 24]) ** 2)
            for site, (easting, northing, baseflow, *peaks) in _SITES.items():
                flows = baseflow * np.append(pulses * peaks + 0.03, 1) * rng.lognormal(0, 0.15, 3)
                proportions = flows / flows.sum()
                mixture = proportions @ _varied(means, rng)
                # Algae take up nitrate as the water warms, so it does not mix conservatively.
                mixture[_NITRATE] *= np.interp(day, _DAYS[[0, -1]], [0.95, 0.2]) * rng.lognormal(0, 0.25)
                name, when = f"W{len(stream) + 1:02}", peak + timedelta(day)
                field = [round(flows.sum(), 1), round(6.6 + proportions[2] + rng.normal(0, 0.1), 1)]
                stream.append([name, site, easting, northing, when, *field, *mixture.round(2)])
                truth.append([name, *proportions.round(3)])
    analyses = [
        [name, *values.round(2)]
        for name, mean in zip(_END_MEMBERS, means, strict=True)
        for values in _varied(np.tile(mean, (_REPLICATES, 1)), rng)
    ]
    described = ["Sample", "Site", "Easting (m)", "Northing (m)", "Date", "Discharge (L/s)", "pH"]
    return {
        "stream.csv": Table([*described, *_TRACERS], stream),
        "end-members.csv": Table(["End-member", *_TRACERS], analyses),
        "true-proportions.csv": Table(["Sample", *_END_MEMBERS], truth),
    }


def _varied(means: Floats, rng: np.random.Generator) -> Floats:
    """An end-member differs from day to day, by 7% in each solute and 0.2 permil in d18O."""
    values = means * rng.lognormal(0, 0.07, means.shape)
    values[:, _OXYGEN] = rng.normal(means[:, _OXYGEN], 0.2)
    return values
