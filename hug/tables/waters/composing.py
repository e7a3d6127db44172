"""From the rows of one water to its analyses, or to its mean, sd and n."""

import math
from dataclasses import dataclass, field

import numpy as np

from hug._typing import Floats
from hug.errors import HugError
from hug.tables.account import quoted
from hug.tables.waters.cells import Cell, Time, cell_of
from hug.tables.waters.numbers import Numbers
from hug.tables.waters.statistics import CENTRES, SCATTERS, Statistic, after_plus_minus, statistic_of

Analysis = dict[str, Cell]
"""By tracer."""

ANALYTICAL = "Errors of single analyses were not used, as the scatter between analyses includes them"
BESIDE_ANALYSES = "Statistics were not used where the analyses themselves are given"
NO_SD = "Taken as one analysis, having no sd where other values have one"
MEDIANS = "Medians stand for the means"
NO_LIMIT = "Below an unknown limit, and so counted as not given"
SPARE_ROWS = "Not used, since only the mean, sd and n are"
VAGUE_ROWS = "Not used, since it may be an sd or a standard error; label it as one"


@dataclass
class Composer:
    """The numbers of a table of waters."""

    numbers: dict[str, dict[Statistic, Numbers]]
    """By tracer, and then by the statistic that the column gives."""
    counts: Floats
    """Each row's number of analyses, or NaN."""
    words: list[str]
    """Each row's word for its statistic."""
    places: list[str]
    """Where each row is, in words."""
    with_scatter: bool
    remarks: dict[str, list[str]] = field(default_factory=dict)
    """What the user should hear, with the things that each sentence applies to."""

    def compose(self, name: str, rows: list[int], times: list[Time]) -> dict[int, Analysis]:
        """The analyses in the rows of one end-member and group, or their summary at each time, by row."""
        rows = [row for row in rows if self.words[row] or any(cell.is_given for cell in self._analysis(row).values())]
        by_time: dict[Time, list[int]] = {}
        for row in rows:
            by_time.setdefault(times[row], []).append(row)
        are_summaries = all(any(self.words[row] for row in own) for own in by_time.values())
        found: dict[int, Analysis] = {}
        for own in by_time.values() if are_summaries or self._are_means(rows) else [rows]:
            by_statistic: dict[Statistic, list[int]] = {}
            for row in own:
                by_statistic.setdefault(statistic_of(self.words[row]), []).append(row)
            if len(analyses := by_statistic.get(Statistic.PLAIN, [])) > 1:
                found |= dict(zip(analyses, self._replicates(name, analyses, own), strict=True))
            else:
                centre = next((by_statistic[each][0] for each in CENTRES if each in by_statistic), own[0])
                found[centre] = self._summary(name, by_statistic)
        return found

    def _with_errors(self, rows: list[int]) -> list[dict[Statistic, Numbers]]:
        """The columns of those tracers that have an sd or the like in these rows."""
        return [
            columns
            for tracer, columns in self.numbers.items()
            for errors in [[self._centre(tracer).plus_minus, *(columns[s].values for s in SCATTERS if s in columns)]]
            if self.with_scatter and not all(np.isnan(each[rows]).all() for each in errors)
        ]

    def _are_means(self, rows: list[int]) -> bool:
        """Whether rows hold means with their sds, and not analyses with their errors."""
        return any(
            Statistic.MEAN in columns
            or (self.counts[rows] > 1).any()
            or (Statistic.N in columns and (columns[Statistic.N].values[rows] > 1).any())
            for columns in self._with_errors(rows)
        )

    def _remark(self, sentence: str, subject: str) -> None:
        self.remarks.setdefault(sentence, []).append(subject)

    def _centre(self, tracer: str) -> Numbers:
        return next(self.numbers[tracer][statistic] for statistic in CENTRES if statistic in self.numbers[tracer])

    def _analysis(self, row: int) -> Analysis:
        return {
            tracer: Cell(
                float(centre.values[row] * centre.factor),
                censored=bool(centre.censored[row]),
                limit=float(centre.limits[row] * centre.factor),
            )
            for tracer in self.numbers
            for centre in [self._centre(tracer)]
        }

    def _replicates(self, name: str, analyses: list[int], rows: list[int]) -> list[Analysis]:
        if statistics := [row for row in rows if self.words[row]]:
            if statistics[0] < analyses[-1]:
                raise HugError(
                    f"{quoted(name)} has a statistic in {self.places[statistics[0]]}, and then what may be an analysis "
                    f"in {self.places[analyses[-1]]}. Give the analyses, or rows labelled mean, sd and n."
                )
            self._remark(BESIDE_ANALYSES, name)
        if self._are_means(analyses):
            raise self._several(name, "means and sds", analyses)
        if self._with_errors(analyses):
            self._remark(ANALYTICAL, name)
        return [self._analysis(row) for row in analyses]

    def _several(self, name: str, what: str, rows: list[int]) -> HugError:
        return HugError(
            f"{quoted(name)} has {what} both in {self.places[rows[0]]} and in {self.places[rows[1]]}. "
            "Keep one, give each its own name, or name the column that tells them apart with --by or --time."
        )

    def _summary(self, name: str, by_statistic: dict[Statistic, list[int]]) -> Analysis:
        centre = next((statistic for statistic in CENTRES if statistic in by_statistic), None)
        if centre is None:
            row = min(map(min, by_statistic.values()))
            raise HugError(
                f"{quoted(name)} has a row of {quoted(self.words[row])} ({self.places[row]}), but none of means. "
                "Add one, or rename the row if it is a source."
            )
        rows = {}
        for statistic, found in by_statistic.items():
            if statistic in (centre, *SCATTERS, Statistic.N):
                if len(found) > 1:
                    raise self._several(name, f"its {statistic.value}", found)
                rows[statistic] = found[0]
            else:
                for row in found:
                    sentence = VAGUE_ROWS if statistic is Statistic.VAGUE else SPARE_ROWS
                    self._remark(sentence, f"{self.places[row]} ({name} {self.words[row]}".rstrip() + ")")
        if centre is Statistic.MEDIAN or any(
            each.keys() & set(CENTRES) == {Statistic.MEDIAN} for each in self.numbers.values()
        ):
            self._remark(MEDIANS, name)
        cells = self._analysis(rows[centre])
        if self.with_scatter:
            cells = {
                tracer: self._with_scatter(name, tracer, cell, rows, rows[centre]) for tracer, cell in cells.items()
            }
            if any(cell.sd > 0 for cell in cells.values()):
                for tracer in (tracer for tracer, cell in cells.items() if cell.is_bare):
                    self._remark(NO_SD, f"{tracer} of {name}")
        return cells

    def _with_scatter(self, name: str, tracer: str, cell: Cell, rows: dict[Statistic, int], row: int) -> Cell:
        subject = f"{tracer} of {quoted(name)}"
        if cell.censored and math.isnan(cell.limit):
            self._remark(NO_LIMIT, f"{tracer} of {name}")
            return Cell()
        if cell.censored:
            return cell
        given = self._statistics(subject, tracer, rows, row)
        n = given[Statistic.N][0] if Statistic.N in given else math.nan
        if (scatter := next((statistic for statistic in SCATTERS if statistic in given), None)) is None:
            return cell_of({"mean": cell.value, "n": n}, subject)
        if scatter in (Statistic.SE, Statistic.TWO_SE) and math.isnan(n):
            raise HugError(
                f"{subject} has a standard error, but no number of analyses. Add a column n, or give the sd."
            )
        number, factor = given[scatter]
        if number < 0:
            raise HugError(f"The {scatter.value} of {subject} is negative ({number:g}). Correct it.")
        return cell_of({"mean": cell.value, "sd": _sd(scatter, number, factor, cell.value, n), "n": n}, subject)

    def _statistics(
        self, subject: str, tracer: str, rows: dict[Statistic, int], row: int
    ) -> dict[Statistic, tuple[float, float]]:
        """All that is said of a mean's scatter, each with the factor of its unit."""
        centre, wanted = self._centre(tracer), (*SCATTERS, Statistic.N)
        said = [(each, _number(centre, place), centre.factor) for each, place in rows.items() if each in wanted]
        said += [
            (each, _number(column, row), column.factor)
            for each, column in self.numbers[tracer].items()
            if each in wanted
        ]
        labels = (self.words[row], centre.column.name, *centre.column.heading.aliases)
        meaning = next(filter(None, map(after_plus_minus, labels)), Statistic.SD)
        if not math.isnan(centre.plus_minus[row]) and meaning not in SCATTERS:
            raise HugError(f"What follows ± in {subject} is labelled as neither an sd nor a standard error. Give one.")
        said.append((meaning, float(centre.plus_minus[row]), centre.factor))
        given: dict[Statistic, tuple[float, float]] = {}
        for statistic, number, factor in said:
            if not math.isnan(number) and given.setdefault(statistic, (number, factor)) != (number, factor):
                raise HugError(f"The {statistic.value} of {subject} is given twice, and differently. Keep one.")
        for count in (self.counts[place] for place in (row, *rows.values()) if not math.isnan(self.counts[place])):
            given.setdefault(Statistic.N, (float(count), 1))
        return given


def _number(numbers: Numbers, row: int) -> float:
    """An sd written as "<0.01" is taken at half of that."""
    return float(numbers.limits[row] / 2 if numbers.censored[row] else numbers.values[row])


def _sd(statistic: Statistic, number: float, factor: float, mean: float, n: float) -> float:
    if statistic is Statistic.RSD:
        return number * abs(mean) / 100
    if statistic is Statistic.VARIANCE:
        return math.sqrt(number) * factor
    sd = number * factor / (2 if statistic in (Statistic.TWO_SD, Statistic.TWO_SE) else 1)
    return sd * math.sqrt(max(n, 0)) if statistic in (Statistic.SE, Statistic.TWO_SE) else sd
