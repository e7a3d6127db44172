"""The full model's settings, and the sampler that they make of a table."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from hug.errors import HugError
from hug.full.apart import ApartSampler
from hug.full.balance.design import Columns
from hug.full.counting.search import Search
from hug.full.fitting.fitter import Fitter
from hug.full.inputs.problem import LEAST_SAMPLES, Problem
from hug.full.inputs.settings import problem_of, stated_carriers
from hug.full.inputs.waters import NamedWater, named_waters
from hug.full.sampler import FullSampler
from hug.full.unmixing.saved_runs import unmixer_of
from hug.inference.checks import require_integer
from hug.inference.window import Bounds, Margin
from hug.runs.model import Model
from hug.runs.sampler import Sampler
from hug.screening import EndMembers, Screening, screen_tracers
from hug.screening.narrowing import narrowed_samples, narrowed_settings
from hug.screening.sampler import ScreenedSampler
from hug.screening.table import Table
from hug.tables.samples import Samples
from hug.tables.waters import Water, as_waters, offsets_of, setting_of

MOST_SOURCES = 10
_LEAST_ITERATIONS = 100


class FullModel(Model):
    """The settings of FullHug, which documents them, and their checks."""

    model_name = "full"
    chain_version = 5

    def __init__(
        self,
        n_sources: int | None = None,
        *,
        max_sources: int = MOST_SOURCES,
        noise: Mapping[str, float | str] | None = None,
        known: Any = None,
        candidates: Any = None,
        at_most: Mapping[str, float] | None = None,
        carriers: Mapping[str, str | None] | None = None,
        offsets: Any = None,
        by: str = "",
        time: str = "",
        date_order: str = "",
        group: str = "",
        covariate: str = "",
        expect: Mapping[str, str | tuple[float, float]] | None = None,
        refit: bool = False,
        screen: bool = False,
        keep: Sequence[str] | None = None,
        margin: Margin = 1.0,
        bounds: Bounds | None = None,
        iterations: int = 1200,
        n_chains: int = 2,
        n_jobs: int | None = None,
        scheduler: str | None = None,
        random_state: Any = None,
    ) -> None:
        self.n_sources = n_sources
        self.max_sources = max_sources
        self.noise = noise
        self.known = known
        self.candidates = candidates
        self.at_most = at_most
        self.carriers = carriers
        self.offsets = offsets
        self.by = by
        self.time = time
        self.date_order = date_order
        self.group = group
        self.covariate = covariate
        self.expect = expect
        self.refit = refit
        self.screen = screen
        self.keep = keep
        self.margin = margin
        self.bounds = bounds
        self.iterations = iterations
        self.n_chains = n_chains
        self.n_jobs = n_jobs
        self.scheduler = scheduler
        self.random_state = random_state

    def _sampler(self, samples: Samples) -> ScreenedSampler:
        screening, inner = self._screening(samples), copy(self)
        settings = narrowed_settings(self._settings(samples), samples, screening.used)
        if not screening.used.all():
            vars(inner).update(settings)
        sampler = inner._unscreened_sampler(narrowed_samples(samples, screening.used))
        return ScreenedSampler(sampler, screening, settings, unmixer_of)

    def _screening(self, samples: Samples) -> Screening:
        """Without `screen` every tracer is kept, and the tests only give their figures."""
        for name in ("screen", "refit"):
            if not isinstance(getattr(self, name), bool | np.bool_):
                raise HugError(f"{name} must be True or False, not {getattr(self, name)!r}.")
        if not isinstance(self.keep, list | tuple | None):
            raise HugError(f"keep must be a list of tracers, as in ['NO3'], not {self.keep!r}.")
        known, candidates, offsets = self._waters(samples)
        waters, has_zero = known + candidates, Table.of(samples).is_concentration
        end_members = EndMembers.of(waters, samples, [water.name for water in candidates])
        carrier = stated_carriers(self.carriers, samples, has_zero)
        if waters and (offsets or self.by or self.time):
            from hug.full.measured.given import local_values  # SciPy is slow to import

            means, sds = local_values(samples, waters, offsets, self._columns(), carrier)
            end_members = replace(end_members, means=means, sds=sds)
        keep = self.keep or () if self.screen else samples.tracers
        return screen_tracers(samples, end_members, keep=keep, n_sources=self._wanted, carrier=carrier)

    def _unscreened_sampler(self, samples: Samples) -> Sampler:
        known, candidates, offsets = waters = self._waters(samples)
        if len(known + candidates) < 2:
            for name in (name for name in ("expect", "refit") if getattr(self, name)):
                raise HugError(f"--{name} needs two or more end-members. Give them with --known.")
            search = partial(self._search, waters)
            return ApartSampler.of(samples, self.by, search) if self.by else search(samples)
        problem = self._problem(samples, waters)
        highest, wanted = self._counts(problem.waters, len(problem.searched_rows))
        from hug.full.measured.given import Given
        from hug.full.measured.sampler import MeasuredSampler

        given = Given.of(
            problem, known + candidates, offsets, self._columns(), self.expect, self._iterations, refit=self.refit
        )
        return MeasuredSampler.of(given, highest, wanted)

    def _search(self, waters: Sequence[Sequence[Water]], samples: Samples, group: str = "") -> FullSampler:
        own = [[each.in_group(group) for each in kind] for kind in waters]
        problem = self._problem(samples, own)
        highest, wanted = self._counts(problem.waters, len(problem.searched_rows))
        return FullSampler(Fitter(problem, self._iterations), Search(problem, highest, wanted))

    def _settings(self, samples: Samples) -> dict[str, Any]:
        waters = zip(("known", "candidates", "offsets"), self._waters(samples), strict=True)
        spelled = {name: setting_of(each, samples) for name, each in waters if getattr(self, name) is not None}
        return super()._settings(samples) | spelled

    def _columns(self) -> Columns:
        for name in (name for name in Columns._fields if not isinstance(getattr(self, name), str)):
            raise HugError(f"{name} must be the name of a column of the samples, not {getattr(self, name)!r}.")
        return Columns(*(getattr(self, name) for name in Columns._fields))

    def _design(self) -> dict[str, str]:
        return self._columns()._asdict()

    def _waters(self, samples: Samples) -> tuple[tuple[Water, ...], ...]:
        """The known sources, the candidates, and the offsets under their sources' names."""
        by, time, date_order, *_ = self._columns()
        known, candidates, offsets = (
            as_waters(getattr(self, name), samples, name, by=by, time=time, date_order=date_order)
            for name in ("known", "candidates", "offsets")
        )
        named = offsets_of({each.name: each for each in offsets}, [water.name for water in known + candidates])
        return known, candidates, tuple(replace(each, name=name) for name, each in named.items())

    def _problem(self, samples: Samples, given: Sequence[Sequence[Water]]) -> Problem:
        waters = named_waters(*given, at_most=self.at_most, samples=samples)
        settings = {name: getattr(self, name) for name in ("noise", "carriers", "margin", "bounds")}
        return problem_of(samples, waters, self._wanted, **settings)

    @property
    def _iterations(self) -> int:
        return require_integer("The number of iterations", self.iterations, _LEAST_ITERATIONS, 10**9)

    @property
    def _wanted(self) -> int | None:
        return (
            None
            if self.n_sources is None
            else require_integer("The number of sources", self.n_sources, 2, MOST_SOURCES)
        )

    def _counts(self, waters: Sequence[NamedWater], samples: int) -> tuple[int, int | None]:
        """The highest count to try, and the one that the user wants."""
        highest, wanted = (
            require_integer("The most sources to consider", self.max_sources, 2, MOST_SOURCES),
            self._wanted,
        )
        known = sum(not water.is_candidate for water in waters)
        if wanted and wanted > max(samples, len(waters)):
            raise HugError(f"{samples} samples cannot show {wanted} sources. Ask for fewer.")
        if known > (wanted or highest):
            raise HugError(f"{known} end-members are given, so there cannot be only {wanted or highest} sources.")
        shown = samples // 2 if samples >= LEAST_SAMPLES else 0
        return max(min(highest, max(shown, len(waters) + (shown > 0) * bool(waters))), known, 2, wanted or 0), wanted
